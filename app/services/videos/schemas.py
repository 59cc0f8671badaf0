"""Videos and ants as the API takes and gives them."""

from datetime import datetime
from typing import Annotated, Any, Literal, Self
from unicodedata import category

from pydantic import AfterValidator, ConfigDict, Field

from app.consensus import METHOD_NAMES
from app.limits import MAX_ANTS, MAX_FRAMES, MAX_PICTURE_SIDE
from app.schemas import Frame, Input, Name, Output, Pixels

_LONGEST_INSTRUCTIONS = 1_000


def _known_method(name: str) -> str:
    if name not in METHOD_NAMES:
        raise ValueError(f"must be one of {', '.join(METHOD_NAMES)}")
    return name


def _plain_lines(text: str) -> str:
    """A form sends each line break as two characters, so the length is checked afterwards."""
    text = "\n".join(text.strip().splitlines())
    if len(text) > _LONGEST_INSTRUCTIONS:
        raise ValueError(f"must have at most {_LONGEST_INSTRUCTIONS:,} characters")
    if any(category(character) in ("Cc", "Cs") for character in text if character not in "\n\t"):
        raise ValueError("must not contain control characters")
    return text


Instructions = Annotated[
    str,
    AfterValidator(_plain_lines),
    Field(json_schema_extra={"maxLength": _LONGEST_INSTRUCTIONS}),
]
MethodName = Annotated[
    str, AfterValidator(_known_method), Field(json_schema_extra={"enum": list(METHOD_NAMES)})
]
Side = Annotated[int, Field(ge=1, le=MAX_PICTURE_SIDE)]
Length = Annotated[float, Field(ge=0.01, le=MAX_PICTURE_SIDE, allow_inf_nan=False)]
Rate = Annotated[float, Field(ge=1e-6, le=1e6, allow_inf_nan=False)]
Access = Literal["open", "invited", "closed"]
Quota = Annotated[int, Field(ge=1, le=1000)]
Corner = Annotated[
    list[Annotated[float, Field(ge=0, le=MAX_PICTURE_SIDE, allow_inf_nan=False)]],
    Field(min_length=2, max_length=2),
]
Outline = Annotated[list[Corner], Field(min_length=3, max_length=200)]
FrameCount = Annotated[int, Field(ge=1, le=MAX_FRAMES)]


class NewAnt(Input):
    name: Name = Field(examples=["queen"])
    x: Pixels = Field(examples=[214.8])
    y: Pixels = Field(examples=[143.2])
    frame: Frame = Field(
        default=0, description="Where it first appears; left out, the part's first."
    )


class VideoSettings(Input):
    """Leave out what should stay as it is."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"method": "median", "min_submissions": 2}]}
    )

    name: Name = "video"
    instructions: Instructions | None = Field(
        default=None,
        description="Plain text for players: what this is for, and how to spot an ant.",
    )
    frame_step: FrameCount = Field(default=50, description="Frames from one click to the next.")
    first_frame: Frame | None = Field(
        default=None, description="Of the part to track, and a step. Null is frame 0."
    )
    last_frame: Frame | None = Field(
        default=None,
        description="Of the part to track, and a step. Null is the last multiple of frame_step.",
    )
    capture_fps: Rate | None = Field(
        default=None, description="Frames a second of real time, where the file's rate is not that."
    )
    ant_length: Length = Field(default=60, description="In pixels.")
    pixels_per_mm: Length | None = None
    min_submissions: Quota = Field(default=3, description="Distinct players an ant.")
    method: MethodName = "flow"
    merge_radius: Length | None = Field(default=None, description="For the paper's global methods.")
    adaptive: bool = Field(default=True, description="Ask for more plays where there is doubt.")
    target_confidence: float = Field(
        default=0.995,
        ge=0,
        le=1,
        description="The share of each ant's points expected to be right.",
    )
    stretch_steps: int | None = Field(
        default=None, ge=2, le=10_000, description="Clicks a stretch; null fits about 90 seconds."
    )
    spot_limit: int = Field(
        default=10, ge=0, le=1000, description="Extra plays at one spot before an admin is asked."
    )
    access: Access = Field(
        default="open", description="Who may see and play it: anyone, invited players, or nobody."
    )
    assigned_only: bool = Field(
        default=False, description="Take only answers to assignments from players."
    )
    auto_track: bool = Field(
        default=False,
        description="The computer follows the ants, and players are asked only where it is unsure.",
    )
    outline: Outline | None = Field(
        default=None, description="The [x, y] corners of the area that it searches. Null is all."
    )


class NewVideo(VideoSettings):
    """Leave out all of width, height, fps and frame_count to have them measured from an upload."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    **{"name": "colony 5", "width": 960, "height": 540, "fps": 29.97},
                    **{"frame_count": 10001, "frame_step": 100, "ant_length": 60},
                    "min_submissions": 2,
                    "ants": [{"name": "queen", "x": 214.8, "y": 143.2}],
                }
            ]
        }
    )

    name: Name = Field()
    width: Side | None = None
    height: Side | None = None
    fps: Rate | None = None
    frame_count: FrameCount | None = None
    ants: list[NewAnt] = Field(default=[], max_length=MAX_ANTS)

    @classmethod
    def draft(cls, **given: Any) -> Self:
        """With the dashboard's defaults. The API's keep what released programs rely on."""
        return cls(**{"access": "closed", "assigned_only": True, "auto_track": True} | given)


class AntOut(Output):
    id: int
    name: str
    frame: int
    x: float
    y: float


class VideoSummary(Output):
    id: int
    name: str
    instructions: str | None
    width: int | None
    height: int | None
    fps: float | None
    frame_count: int | None
    capture_fps: float | None
    frame_step: int
    first_frame: int | None
    last_frame: int | None
    ant_length: float
    pixels_per_mm: float | None
    min_submissions: int
    method: str
    merge_radius: float | None
    adaptive: bool
    target_confidence: float
    stretch_steps: int | None
    spot_limit: int
    access: Access
    assigned_only: bool
    auto_track: bool
    outline: list[list[float]] | None
    created_at: datetime


class VideoOut(VideoSummary):
    ants: list[AntOut]


class NewAnts(Input):
    ants: list[NewAnt] = Field(min_length=1, max_length=MAX_ANTS)
