"""Videos, their settings and their ant lists."""

from fastapi import APIRouter

from app.api.dependencies import AppSettings, Db, Paging, PathId
from app.api.roles import Admin, Researcher
from app.schemas import Name, Page
from app.services.videos import catalog, deletion
from app.services.videos.schemas import (
    AntOut,
    NewAnt,
    NewAnts,
    NewVideo,
    VideoOut,
    VideoSettings,
    VideoSummary,
)

router = APIRouter(prefix="/videos", tags=["videos"])


@router.post("", status_code=201)
def create_video(body: NewVideo, db: Db, _: Admin) -> VideoOut:
    with db.transaction() as session:
        return VideoOut.model_validate(catalog.create_video(session, body))


@router.get("")
def list_videos(
    page: Paging, db: Db, _: Researcher, name: Name | None = None
) -> Page[VideoSummary]:
    with db.snapshot() as session:
        found = catalog.list_videos(session, name, page.after, page.limit)
        return page.of(found, [VideoSummary.model_validate(row.Video) for row in found.rows])


@router.get("/{video_id}")
def get_video(video_id: PathId, db: Db, _: Researcher) -> VideoOut:
    with db.transaction() as session:
        return VideoOut.model_validate(catalog.get_video(session, video_id))


@router.patch("/{video_id}")
def change_video(video_id: PathId, body: VideoSettings, db: Db, admin: Admin) -> VideoOut:
    """A change that bears on the result, such as the method or the quota, starts a run."""
    with db.transaction() as session:
        return VideoOut.model_validate(catalog.change_video(session, video_id, body, admin.id))


@router.delete("/{video_id}", status_code=204)
def delete_video(video_id: PathId, db: Db, settings: AppSettings, admin: Admin) -> None:
    """With its plays, results and files. This cannot be undone."""
    deletion.delete_and_commit(db, settings.media_dir, admin.id, video_id)


@router.post("/{video_id}/ants", status_code=201)
def add_ants(video_id: PathId, body: NewAnts, db: Db, _: Admin) -> list[AntOut]:
    """Give an ant that appears later the `frame` where it does."""
    with db.transaction() as session:
        return [AntOut.model_validate(a) for a in catalog.add_ants(session, video_id, body.ants)]


@router.put("/{video_id}/ants/{ant_id}")
def change_ant(video_id: PathId, ant_id: PathId, body: NewAnt, db: Db, _: Admin) -> AntOut:
    """An ant's start can always be moved, but its name is fixed by its first play."""
    with db.transaction() as session:
        return AntOut.model_validate(catalog.change_ant(session, video_id, ant_id, body))


@router.delete("/{video_id}/ants/{ant_id}", status_code=204)
def remove_ant(video_id: PathId, ant_id: PathId, db: Db, _: Admin) -> None:
    """Only an ant without accepted plays. Its other plays stay stored, excluded for good."""
    with db.transaction() as session:
        catalog.remove_ant(session, video_id, ant_id)
