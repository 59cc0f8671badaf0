"""A tracker's tracks and true tracks."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request, Response

from app.api.bodies import body_limit
from app.api.dependencies import Db, PathId
from app.api.exports.responses import reference_csv
from app.api.file_bodies import FILE_BODY
from app.api.roles import Admin, Researcher
from app.api.tracks_files import LoadOptions, receive_reference
from app.limits import MAX_ID, MAX_TRACKS_BYTES
from app.services.videos.references import loading
from app.services.videos.references.loading import LoadedReference, ReferenceOut
from app.storage.references import reference_tracks
from app.storage.tables.videos import ReferenceTracks

router = APIRouter(prefix="/videos/{video_id}", tags=["trackers and true tracks"])

LoadQuery = Annotated[LoadOptions, Query()]
Format = Annotated[
    Literal["json", "csv"], Query(description="`json` describes the tracks, and `csv` holds them.")
]
Version = Annotated[
    int | None, Query(ge=1, le=MAX_ID, description="The tracker that this version was made with.")
]
_DOWNLOAD: dict[str, Any] = {
    "response_model": ReferenceOut,
    "responses": {200: {"content": {"text/csv": {}}}},
}


@router.put("/tracker", openapi_extra=FILE_BODY)
@body_limit(MAX_TRACKS_BYTES)
async def load_tracker(
    video_id: PathId, request: Request, db: Db, _: Admin, options: LoadQuery
) -> LoadedReference:
    """Send a file of SLEAP, DeepLabCut, idtracker.ai, TRex or MOTChallenge, or tidy CSV.

    TRex's several files go in one multipart form, or one zip archive. It starts a run.
    """
    return await receive_reference(db, video_id, "tracker", request, options)


@router.get("/tracker", **_DOWNLOAD)
def get_tracker(
    video_id: PathId, db: Db, _: Researcher, format: Format = "json", version: Version = None
) -> ReferenceOut | Response:
    with db.snapshot() as session:
        if version is None:
            return _answer(loading.get_reference(session, video_id, "tracker"), format)
        return _answer(loading.tracker_of_version(session, video_id, version), format)


@router.delete("/tracker", status_code=204)
def remove_tracker(video_id: PathId, db: Db, _: Admin) -> None:
    """Starts a run without it. Its ants stay, and so does its file for earlier versions."""
    with db.transaction() as session:
        loading.remove_reference(session, video_id, "tracker")


@router.put("/truth", openapi_extra=FILE_BODY)
@body_limit(MAX_TRACKS_BYTES)
async def load_truth(
    video_id: PathId, request: Request, db: Db, _: Admin, options: LoadQuery
) -> LoadedReference:
    """True tracks, in any tracker's format. They score results and plays, and change none."""
    return await receive_reference(db, video_id, "truth", request, options)


@router.get("/truth", **_DOWNLOAD)
def get_truth(
    video_id: PathId, db: Db, _: Researcher, format: Format = "json"
) -> ReferenceOut | Response:
    with db.snapshot() as session:
        return _answer(loading.get_reference(session, video_id, "truth"), format)


@router.delete("/truth", status_code=204)
def remove_truth(video_id: PathId, db: Db, _: Admin) -> None:
    with db.transaction() as session:
        loading.remove_reference(session, video_id, "truth")


def _answer(reference: ReferenceTracks, format: str) -> ReferenceOut | Response:
    if format == "json":
        return loading.describe(reference, reference_tracks(reference))
    return reference_csv(reference)
