"""What a loaded file is held against, and how an admin says to scale and shift it."""

from typing import Annotated

from pydantic import AfterValidator, BaseModel, Field
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.analysis.recording import Recording
from app.consensus import Sighting
from app.formats.alignment import Alignment
from app.formats.columns import MAX_COORDINATE
from app.formats.sightings import sightings_in
from app.limits import MAX_FRAMES
from app.services.videos.geometry import Geometry
from app.storage.plays import IS_ACCEPTED, load_plays
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Video

_SAMPLED_PLAYS = 200


def _not_zero(scale: float) -> float:
    if not scale:
        raise ValueError("must not be 0")
    return scale


_Offset = Annotated[float, Field(ge=-MAX_COORDINATE, le=MAX_COORDINATE, allow_inf_nan=False)]
_Scale = Annotated[_Offset, AfterValidator(_not_zero)]


class AlignmentOptions(BaseModel):
    scale: _Scale | None = Field(default=None, description="Pixels to one of the file's units.")
    scale_x: _Scale | None = Field(default=None, description="Overrides `scale` in x.")
    scale_y: _Scale | None = Field(default=None, description="Overrides `scale` in y.")
    offset_x: _Offset = Field(default=0, description="Pixels to add, after scaling.")
    offset_y: _Offset = Field(default=0, description="Pixels to add, after scaling.")
    first_frame: int = Field(
        default=0, ge=-MAX_FRAMES, le=MAX_FRAMES, description="The video's, at the file's frame 0."
    )
    stride: int = Field(
        default=1, ge=1, le=MAX_FRAMES, description="The video's frames to one of the file's."
    )

    def alignment(self) -> Alignment:
        x, y = self.scale_x or self.scale, self.scale_y or self.scale
        scale = (x or 1, y or 1) if x or y else None
        return Alignment(scale, (self.offset_x, self.offset_y), self.first_frame, self.stride)


def recording_of(video: Video) -> Recording:
    """Without its frames' measured times."""
    facts = vars(Geometry.of(video))
    recording = Recording(ant_length=video.ant_length, pixels_per_mm=video.pixels_per_mm, **facts)
    return recording.at_rate(video.capture_fps)


def starts_of(video: Video) -> list[Sighting]:
    return [Sighting(ant.name, ant.frame, ant.x, ant.y) for ant in video.ants]


def sightings_of(session: Session, video: Video) -> list[Sighting]:
    """Where its ants start, and where its newest plays have them."""
    newest = select(Trajectory.id).where(Trajectory.video_id == video.id, IS_ACCEPTED)
    ids = session.scalars(newest.order_by(Trajectory.id.desc()).limit(_SAMPLED_PLAYS)).all()
    return [*sightings_in(load_plays(session, Trajectory.id.in_(ids))), *starts_of(video)]
