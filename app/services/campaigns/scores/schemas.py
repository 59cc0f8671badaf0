"""Scores and the leaderboard as the API gives them."""

from typing import Literal

from pydantic import Field

from app.schemas import Output
from app.services.plays.schemas import PointOut


class ScoreOut(Output):
    status: Literal["scored", "waiting", "unscored"] = Field(
        description="`waiting`: nobody else has played this stretch yet. "
        "`unscored`: the play is not the first, whole answer to an assignment."
    )
    score: int | None = Field(default=None, description="Agreement, from 0 to 100.", examples=[92])
    basis: Literal["crowd", "truth"] | None = Field(
        default=None, description="What the play was scored against."
    )
    crowd_size: int = Field(default=0, description="The other players behind `crowd`.")
    own: list[PointOut]
    crowd: list[PointOut] = Field(
        default=[],
        description="Other players' path, at the same frames as `own`. It is null where they have "
        "none, and from three steps after the player left it.",
    )


class Place(Output):
    rank: int = Field(description="Equal ratings share a rank.", examples=[1])
    nickname: str | None
    rating: int = Field(description="From 0 to 1000.", examples=[840])
    plays: int
    is_you: bool


class Leaderboard(Output):
    top: list[Place]
    you: Place | None = Field(description="Null until the caller has a rating.")
