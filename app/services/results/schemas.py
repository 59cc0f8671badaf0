"""Versions and the consensus as the API gives them."""

from datetime import datetime
from typing import Any, Literal

from pydantic import ConfigDict, Field, computed_field

from app.schemas import Output


class CheckOut(Output):
    people: int = Field(description="How many people's judgement it is.", examples=[1])
    by: str = Field(description="The name of the admin key that finished it.", examples=["Ada"])
    at: datetime
    unsure_from: dict[str, int] = Field(
        description="By ant, the frame from which the person could not tell it from others."
    )


class VersionSummary(Output):
    version: int = Field(validation_alias="number", examples=[3])
    method: str = Field(examples=["flow"])
    trial: bool = Field(description="Computed to compare methods; never the current version.")
    trajectory_count: int = Field(examples=[252])
    seconds: float = Field(description="How long solving took.", examples=[0.2])
    created_at: datetime
    checked: CheckOut | None = Field(description="Set once a person has answered all its doubts.")


class VersionListed(VersionSummary):
    pinned: bool = Field(description="The same as `kept`.")

    @computed_field(description="A kept version is never pruned.")  # type: ignore[prop-decorator]
    @property
    def kept(self) -> bool:
        return self.pinned


class PlayerReportOut(Output):
    quality: float = Field(description="From 0 (vandal) to 1.")
    scatter: float | None = Field(description="Click error per axis, in pixels.")


class VersionOut(VersionListed):
    parameters: dict[str, Any]
    trajectory_ids: list[int]
    players: dict[str, PlayerReportOut] = Field(validation_alias="player_reports")


class DoubtOut(Output):
    ants: list[str] = Field(examples=[["3", "23"]])
    first_frame: int = Field(description="The last frame where they were sure.", examples=[4200])
    last_frame: int = Field(examples=[4500])
    x: float
    y: float
    chance: float = Field(description="That the result has it wrong.", examples=[0.3])


class Doubts(Output):
    version: int
    doubts: list[DoubtOut] = Field(description="Worst first.")


class VideoFacts(Output):
    id: int
    width: int = Field(examples=[960])
    height: int = Field(examples=[540])
    fps: float = Field(description="The capture rate, or else the file's.", examples=[29.97])
    frame_count: int = Field(examples=[10001])
    frame_step: int = Field(examples=[100])
    first_frame: int | None = Field(description="Of the part that was tracked, if one was set.")
    last_frame: int | None
    pixels_per_mm: float | None = Field(description="The video's scale as it is now.")
    times: Literal["measured", "from-rate"] = Field(description="Where seconds come from.")
    origin: Literal["top-left"] = "top-left"
    y_axis: Literal["down"] = "down"
    units: Literal["pixels"] = "pixels"


class VersionRecord(VersionOut):
    """What `angryants consensus --parameters` reads."""

    model_config = ConfigDict(validate_by_name=True)

    video: VideoFacts
    step_times: list[float] | None = Field(description="In seconds, where they were measured.")


class ConsensusPoint(Output):
    frame: int = Field(examples=[100])
    x: float | None = Field(examples=[194.5])
    y: float | None = Field(examples=[169.4])
    confidence: float | None = Field(description="That it is on the named ant.", examples=[0.99])
    support: int = Field(description="The players behind it.", examples=[4])
    time_s: float = Field(examples=[3.336670])
    x_mm: float | None = Field(default=None, description="Only where the video has a scale.")
    y_mm: float | None = None
    source: Literal["clicked", "computer", "interpolated"] | None = Field(
        default=None, description="Only with `every_frame`. `computer` is a loaded tracker too."
    )


class Track(Output):
    ant: str = Field(examples=["queen"])
    mot_id: int = Field(description="Its id in this version's MOTChallenge export.")
    provisional: bool = Field(description="The ant is still short of its quota.")
    points: list[ConsensusPoint]


class ConsensusOut(VersionSummary):
    stale: bool = Field(description="A newer version is due or running.")
    video: VideoFacts
    parameters: dict[str, Any]
    doubts: list[DoubtOut]
    tracks: list[Track]
