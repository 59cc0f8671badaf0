"""Which old versions, runs and computer's tracks are kept. Plays are never pruned."""

from datetime import timedelta

from sqlalchemy import Date, Select, cast, delete, exists, func, select
from sqlalchemy.orm import Session

from app.services.accounts import audit
from app.services.results.versions import get_version
from app.storage.references import COMPUTER
from app.storage.tables.runs import Run, Version
from app.storage.tables.videos import ReferenceTracks

_YOUNG_VERSION = timedelta(hours=1)
_YOUNG_RUN = timedelta(days=30)
_YOUNG_TRACKS = timedelta(days=1)
_BATCH = 5_000  # keeps the job short; the next one goes on


def set_kept(session: Session, key_id: int, video_id: int, number: int, kept: bool) -> Version:
    version = get_version(session, video_id, number)
    if version.pinned != kept:
        version.pinned = kept
        action = "pinned" if kept else "unpinned"  # the words that programs read in the log
        audit.record(session, key_id, action, f"version {number} of video {video_id}")
    return version


def prune_versions(session: Session, keep: int) -> int:
    """Spares the kept, the young, each day's last, and each video's newest `keep`."""
    # Tested on the row itself, so that a version that is kept meanwhile is spared.
    doomed = delete(Version).where(Version.id.in_(_old_versions(keep)), ~Version.pinned)
    return len(session.scalars(doomed.returning(Version.id)).all())


def prune_runs(session: Session) -> None:
    """Each video's last run stays, since it may hold the reason why the video is stuck."""
    last = select(func.max(Run.id)).group_by(Run.video_id)
    old = select(Run.id).where(Run.finished_at < func.now() - _YOUNG_RUN, Run.id.not_in(last))
    session.execute(delete(Run).where(Run.id.in_(old.limit(_BATCH))))


def prune_computer_tracks(session: Session) -> None:
    """Those that were replaced, and that no version rests on or can still come to."""
    is_used = exists().where(
        Version.video_id == ReferenceTracks.video_id,
        Version.parameters["tracker"].as_integer() == ReferenceTracks.id,
    )
    is_old = ReferenceTracks.replaced_at < func.now() - _YOUNG_TRACKS
    session.execute(delete(ReferenceTracks).filter_by(kind=COMPUTER).where(is_old, ~is_used))


def _old_versions(keep: int) -> Select[int]:
    # Trials are counted apart, so that they never push out the current version.
    series = (Version.video_id, Version.trial)
    day = cast(func.timezone("UTC", Version.created_at), Date)
    place, newest_first = func.row_number(), Version.number.desc()
    ranked = select(
        Version.id,
        Version.pinned,
        Version.created_at,
        place.over(partition_by=series, order_by=newest_first).label("in_video"),
        place.over(partition_by=(*series, day), order_by=newest_first).label("in_day"),
    ).subquery()
    is_old = ranked.c.created_at < func.now() - _YOUNG_VERSION
    superseded = (ranked.c.in_video > keep) & (ranked.c.in_day > 1)
    return select(ranked.c.id).where(is_old, superseded, ~ranked.c.pinned).limit(_BATCH)
