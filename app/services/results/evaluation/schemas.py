"""Accuracy and changes as the API gives them."""

from typing import Any, Literal

from pydantic import Field

from app.schemas import Output

MissingRule = Literal["hold", "skip"]


class AntAccuracy(Output):
    ant: str = Field(examples=["queen"])
    rmse: float = Field(examples=[6.1])
    tracked: float = Field(examples=[0.98])
    lost: float = Field(examples=[0.0])


class FrameAccuracy(Output):
    frame: int = Field(examples=[100])
    tracked: float | None = Field(examples=[0.96])


class MissingPoints(Output):
    points: int
    rule: MissingRule


class LeftOut(Output):
    ants: list[str]
    frames: int


class Evaluation(Output):
    """Lengths are in pixels, and shares run from 0 to 1."""

    version: int = Field(examples=[3])
    method: str = Field(examples=["flow"])
    trial: bool
    mean_rmse: float = Field(description="Each ant's root-mean-square error: the mean.")
    worst_rmse: float
    worst_ant: str
    tracked: float = Field(description="Points within a quarter of an ant's length of the truth.")
    lost: float = Field(description="Points over half an ant's length from it.")
    coverage: float = Field(description="The truth's positions that the version has.")
    ant_length: float
    ants: int = Field(description="How many were scored, as are `frames` and `points`.")
    frames: int
    points: int
    missing: MissingPoints
    left_out: dict[Literal["result", "truth"], LeftOut]
    per_ant: list[AntAccuracy]
    per_frame: list[FrameAccuracy]


class AntChange(Output):
    ant: str = Field(examples=["queen"])
    points: int = Field(description="Known in both versions.", examples=[101])
    moved_points: int = Field(examples=[42])
    points_gained: int
    points_lost: int
    mean_shift: float | None = Field(description="In pixels.", examples=[55.2])
    largest_shift: float | None = Field(examples=[210.0])
    first_moved_frame: int | None = Field(examples=[4500])
    last_moved_frame: int | None = Field(examples=[8600])


class ParameterChange(Output):
    before: Any
    after: Any


class Changes(Output):
    version: int = Field(examples=[3])
    method: str = Field(examples=["flow"])
    since: int = Field(examples=[2])
    since_method: str = Field(examples=["flow"])
    plays_added: list[int]
    plays_removed: list[int]
    ants_added: list[str]
    ants_removed: list[str]
    parameters: dict[str, ParameterChange] = Field(description="Those that differ, pins included.")
    doubts_before: int
    doubts_after: int
    points: int = Field(description="Known in both versions.")
    moved_points: int
    moved_beyond: float = Field(description="In pixels: a quarter of an ant's length.")
    ants: list[AntChange] = Field(description="Those in both versions, most changed first.")
