"""Assignments and progress as the API takes and gives them."""

from datetime import datetime
from typing import Literal

from pydantic import ConfigDict, Field

from app.schemas import Id, Input, Output
from app.services.videos.media.schemas import Playback


class AssignmentRequest(Input):
    model_config = ConfigDict(json_schema_extra={"examples": [{"video": 1}]})

    video: Id | None = Field(default=None, description="Leave out for any video.")
    playable: bool = Field(default=False, description="Only videos that a browser can show.")


class Start(Output):
    frame: int
    x: float
    y: float


class AssignmentOut(Output):
    id: int
    video: int
    ant: str
    start: Start = Field(description="Where to draw the circle.")
    frames: list[int] = Field(description="The start's frame, and then those to click on.")
    expires_at: datetime = Field(description="Others may then get the work; a late answer is kept.")
    video_name: str
    instructions: str | None = Field(description="The lab's lines for players, as plain text.")
    width: int
    height: int
    fps: float
    frame_count: int
    ant_length: float
    playback: Playback | None = Field(description="What a browser plays; null without media.")


class SpotOut(Output):
    cause: Literal["unsettled", "out_of_view", "unfinished"]
    ants: list[str]
    first_frame: int
    last_frame: int
    x: float
    y: float
    chance: float | None = Field(description="That the consensus is wrong here, if known.")


class ProgressSummary(Output):
    state: Literal["preparing", "open", "retired"]
    reason: Literal[
        "no_ants",
        "following",
        "quota",
        "doubts",
        "consensus",
        "quota_met",
        "confident",
        "needs_admin",
        "checked",
    ]
    detail: str = Field(description="The reason, as a sentence.")
    share_done: float
    clicks_made: int
    clicks_left: int = Field(description="An estimate.")
    live_leases: int
    spot_count: int


class StretchOut(Output):
    first_frame: int
    last_frame: int


class AntCoverage(Output):
    ant: str
    players: list[int] = Field(description="By stretch: the fewest players at any of its steps.")
    done: list[bool] = Field(description="By stretch: it needs no more plays for the quota.")


class Progress(ProgressSummary):
    quota: int
    stretches: list[StretchOut]
    coverage: list[AntCoverage]
    spots: list[SpotOut] = Field(description="What no crowd will settle; a pin does.")
