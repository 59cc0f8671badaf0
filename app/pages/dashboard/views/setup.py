"""A new video, and setting it up on its picture."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field, Json

from app.api.dependencies import PathId
from app.errors import InvalidInput
from app.limits import MAX_FRAMES
from app.pages.dashboard.addresses import address
from app.pages.dashboard.viewer import Moment, viewer_config
from app.pages.dashboard.visits import AdminReader, Change, Reader, wants_json
from app.schemas import Frame
from app.services.campaigns.assignments.state import CLICK_SECONDS
from app.services.campaigns.overview import video_header
from app.services.videos import catalog
from app.services.videos.geometry import Geometry
from app.services.videos.media.measures import work_on
from app.services.videos.media.schemas import FileMeasures
from app.services.videos.media.uploads import playable_measures
from app.services.videos.schemas import Length, NewVideo, Outline, Quota, Rate, VideoSettings
from app.storage.tables.videos import Video

router = APIRouter()

_FIRST_CLICK_SECONDS = 1


class SetupForm(BaseModel):
    ant_length: Length
    pixels_per_mm: Length | None = None
    first_frame: Frame
    last_frame: Frame
    rate: Literal["file", "other"]
    capture_fps: Rate | None = None
    click_seconds: Annotated[float, Field(gt=0, le=1e9, allow_inf_nan=False)]
    min_submissions: Quota
    auto_track: bool = False
    outline: Json[Outline] | None = None
    then: Literal["ants", "access"] | None = None

    def settings(self, file_fps: float) -> VideoSettings:
        if self.rate == "other" and self.capture_fps is None:
            raise InvalidInput("fill this in", field="capture_fps")
        capture_fps = self.capture_fps if self.rate == "other" else None
        frames = int(self.click_seconds * (capture_fps or file_fps) + 0.5)
        return VideoSettings(
            **self.model_dump(exclude={"rate", "capture_fps", "click_seconds", "then"}),
            capture_fps=capture_fps,
            frame_step=min(max(frames, 1), MAX_FRAMES),
        )


@router.get("/new-video")
def new_video_page(visit: AdminReader) -> Response:
    return visit.page("new_video.html")


@router.post("/new-video")
def create_video(visit: Change) -> Response:
    """The upload script asks for JSON, and sends the file next."""
    new = NewVideo.draft(**visit.parse(NewVideo).model_dump(exclude_unset=True))
    with visit.db.transaction() as session:
        video = catalog.create_video(session, new)
    setup = address("videos", video.id, "setup")
    if wants_json(visit.request):
        return JSONResponse({"upload": address("videos", video.id, "files/media"), "then": setup})
    return visit.done(f"Created “{video.name}”.", setup)


@router.get("/videos/{video_id}/setup")
def setup_page(video_id: PathId, visit: Reader) -> Response:
    with visit.db.snapshot() as session:
        header = video_header(session, video_id)
        video, measures = header["video"], playable_measures(session, video_id)
        if video.width is None:
            return visit.page("video/setup.html", **header, viewer=None)
        values = _values(video, measures)
        return visit.page(
            "video/setup.html",
            **header,
            viewer=viewer_config(session, video, Moment(frame=values["first_frame"])),
            measures=measures,
            now=values,
            has_counts=work_on(session, video).counts > 0,
            click_seconds=CLICK_SECONDS,
        )


@router.post("/videos/{video_id}/setup")
def save_setup(video_id: PathId, visit: Change) -> Response:
    form = visit.parse(SetupForm)
    with visit.db.transaction() as session:
        file_fps = Geometry.of(catalog.get_video(session, video_id, lock=True)).fps
        try:
            catalog.change_video(session, video_id, form.settings(file_fps), visit.key.id)
        except InvalidInput as error:
            if error.field == "frame_step":
                error.field = "click_seconds"
            raise
    return visit.done("Saved the set-up.", form.then and address("videos", video_id, form.then))


def _values(video: Video, measures: FileMeasures | None) -> dict[str, Any]:
    """The form as it opens. What only the admin can know of a new video is left empty."""
    geometry, is_new = Geometry.of(video), video.needs_setup
    first, last = geometry.part[0], geometry.part[-1]
    if is_new and video.first_frame is None and measures and measures.clear_frames:
        first, last = measures.clear_frames
    rate = video.capture_fps or geometry.fps
    is_rate_unknown = video.capture_fps or (measures and measures.rate_is_assumed)
    return {
        "ant_length": None if is_new else video.ant_length,
        "first_frame": first,
        "last_frame": last,
        "rate": "other" if is_rate_unknown else None if is_new else "file",
        "click_seconds": _FIRST_CLICK_SECONDS if is_new else _seconds_of(video.frame_step, rate),
    }


def _seconds_of(frames: int, rate: float) -> float:
    """With the fewest digits that give the same frames again."""
    rounded = (float(f"{frames / rate:.{digits}g}") for digits in range(2, 16))
    return next(seconds for seconds in rounded if abs(seconds * rate - frames) < 0.49)
