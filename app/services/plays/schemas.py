"""Plays as the API takes and gives them."""

from datetime import datetime
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field, WithJsonSchema
from typing_extensions import TypedDict

from app.limits import MAX_IMPORT_PLAYS, MAX_PLAY_POINTS
from app.schemas import Id, Input, Name, Output

Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]


# A dict and not a model, which would take most of a request's time to build.
class Point(TypedDict):
    """x and y are both null where the ant is not visible."""

    frame: Annotated[Number, WithJsonSchema({"type": "integer", "minimum": 0})]
    x: Number | None
    y: Number | None


class PointOut(TypedDict):
    frame: int
    x: float | None
    y: float | None


Points = Annotated[list[Point], Field(min_length=1, max_length=MAX_PLAY_POINTS, fail_fast=True)]


# Unknown fields are ignored: a client's extra data is no reason to lose a volunteer's play.
class NewTrajectory(BaseModel):
    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "ant": "queen",
                    "points": [
                        {"frame": 0, "x": 214.8, "y": 143.2},
                        {"frame": 100, "x": 195.0, "y": 169.5},
                        {"frame": 200, "x": None, "y": None},
                    ],
                }
            ]
        }
    )

    ant: Name
    points: Points
    assignment: Id | None = None


class ImportedPlay(Input):
    play: Name = Field(examples=["1"])
    player: Name = Field(examples=["p1"])
    ant: Name = Field(examples=["queen"])
    points: Points


class Import(Input):
    plays: list[ImportedPlay] = Field(max_length=MAX_IMPORT_PLAYS)


class ImportCounts(Output):
    added: int
    skipped: int


class PlayReportOut(Output):
    """How the play agrees with the current version."""

    agreement: float = Field(description="The share of its clicks on the ant that it started on.")
    started_on: str | None
    left_at: int | None = Field(description="The frame where it first left that ant.")
    left_for: str | None


class TrajectoryOut(Output):
    id: int
    ant: str
    player: int
    assignment: int | None
    excluded: bool
    over_allowance: bool = Field(description="No run uses it: its player has sent too much.")
    created_at: datetime
    report: PlayReportOut | None
    points: list[PointOut]
