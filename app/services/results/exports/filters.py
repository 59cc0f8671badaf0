"""Which version, ants and frames an export holds."""

from typing import Annotated, Literal

from pydantic import BaseModel, Field

from app.analysis.selection import Selection
from app.formats.writers.formats import Format
from app.limits import MAX_ANTS, MAX_PAGE
from app.schemas import Frame, Id, Name

_LeastConfidence = Annotated[
    float, Field(ge=0, le=1, allow_inf_nan=False, description="Less sure points become unknown.")
]
_EVERY_FRAME = "As JSON or CSV: a point in every frame, each with its `source`."


class ExportFilter(BaseModel):
    version: Id | None = Field(default=None, description="By default, the current one.")
    ant: list[Name] = Field(default=[], max_length=MAX_ANTS, description="Repeat it for several.")
    first_frame: Frame = 0
    last_frame: int | None = Field(default=None, ge=0, le=2**53, description="Included.")

    def selection(self) -> Selection:
        return Selection(self.ant, self.first_frame, self.last_frame)


class ConfidenceFilter(ExportFilter):
    min_confidence: _LeastConfidence = 0

    def selection(self) -> Selection:
        return Selection(self.ant, self.first_frame, self.last_frame, self.min_confidence)


class ConsensusOptions(ConfidenceFilter):
    format: Format = "json"
    every_frame: bool = Field(default=False, description=_EVERY_FRAME)


class PlaysOptions(ExportFilter):
    version: Id | None = Field(
        default=None, description="The plays behind this version; by default, the video's now."
    )
    include: Literal["accepted", "all"] = Field(
        default="accepted", description="Without a version, `all` adds excluded and banned plays."
    )


class ArchiveOptions(BaseModel):
    video: list[Id] = Field(default=[], max_length=MAX_PAGE, description="By default, all.")
    format: Format = "csv"
    every_frame: bool = Field(default=False, description=_EVERY_FRAME)
    min_confidence: _LeastConfidence = 0
