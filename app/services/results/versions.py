"""Reading published versions."""

from typing import Any

from sqlalchemy import Select, select
from sqlalchemy.orm import Session

from app.consensus import Consensus
from app.consensus.model import ConsensusWithoutTracker, Doubt
from app.errors import NotFound
from app.services.videos.catalog import get_video
from app.storage.arrays import unpack_arrays
from app.storage.paging import Listing, Rows, fetch_page, page_of_query
from app.storage.tables.runs import Version, current_number


def current_version(session: Session, video_id: int) -> Version | None:
    return session.scalar(_version_query(video_id, None))


def get_version(session: Session, video_id: int, number: int | None = None) -> Version:
    """The numbered version, or else the current one."""
    version = session.scalar(_version_query(video_id, number))
    if version is None:
        raise missing_version(session, video_id, number)
    return version


def missing_version(session: Session, video_id: int, number: int | None) -> NotFound:
    get_video(session, video_id)
    if number is None:
        return NotFound(f"video {video_id} has no consensus yet", field="video_id")
    later = select(Version.id).where(Version.video_id == video_id, Version.number > number)
    if number and session.scalar(select(later.exists())):
        message = f"version {number} of video {video_id} was pruned; keep a version to spare it"
        return NotFound(message, field="version")
    return NotFound(f"video {video_id} has no version {number}", field="version")


def list_versions(session: Session, video_id: int, after: int, limit: int) -> Rows:
    get_video(session, video_id)
    query = select(Version).where(Version.video_id == video_id)
    return fetch_page(session, query, Version.number, after, limit, newest_first=True)


def numbered_versions(session: Session, video_id: int, page: int) -> Listing:
    query = select(Version).filter_by(video_id=video_id).order_by(Version.number.desc())
    return page_of_query(session, query, page, 20)


def consensus_of(version: Version) -> Consensus:
    """The version's tracks and doubts; its reports stay on the row."""
    doubts = [Doubt(**{**doubt, "ants": tuple(doubt["ants"])}) for doubt in version.doubts]
    arrays = unpack_arrays(version.arrays)
    return (ConsensusWithoutTracker if arrays.get("without_tracker") else Consensus)(
        tuple(version.names),
        arrays["frames"],
        arrays["positions"],
        arrays["confidence"],
        arrays["support"],
        doubts,
    )


def current_play_reports(session: Session, video_id: int) -> dict[str, Any]:
    version = current_version(session, video_id)
    return version.play_reports if version else {}


def _version_query(video_id: int, number: int | None) -> Select[Version]:
    wanted = current_number(video_id) if number is None else number
    return select(Version).where(Version.video_id == video_id, Version.number == wanted)
