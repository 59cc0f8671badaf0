"""Counts as the API takes and gives them."""

from datetime import datetime

from pydantic import Field

from app.limits import MAX_COUNT_CLICKS
from app.schemas import Id, Input, Output, Pixels


class TaskWish(Input):
    video: Id | None = Field(default=None, description="Leave it out for any video.")


class CountingTask(Output):
    """Click once on the middle of every ant in the still."""

    video: int
    name: str
    instructions: str | None = Field(description="The lab's lines for players, as plain text.")
    width: int
    height: int
    ant_length: float
    still_url: str = Field(description="The first frame. It needs no credentials.")


class Click(Input):
    x: Pixels = Field(examples=[214.8])
    y: Pixels = Field(examples=[143.2])


class NewCount(Input):
    points: list[Click] = Field(max_length=MAX_COUNT_CLICKS)


class CountReceipt(Output):
    id: int
    open: bool = Field(description="More counts are needed. If false, tracking has opened.")
    ants: int | None = Field(description="How many the video has, once counting is over.")


class CountOut(Output):
    id: int
    player: int
    points: list[Click]
    agreement: float = Field(description="With the ants that all counts give, from 0 to 1.")
    created_at: datetime


class Spot(Output):
    x: float
    y: float
    support: int = Field(description="How many players clicked here.")
    chance: float = Field(description="That there is an ant here.")
    is_ant: bool


class CountingOut(Output):
    open: bool = Field(description="The video can be played, and has no ants yet.")
    needed: int = Field(description="At least this many more counts, while it is open.")
    counts: list[CountOut]
    spots: list[Spot]
