"""Which old versions and runs are kept. Plays are never pruned."""

from datetime import timedelta

from sqlalchemy import Date, Select, cast, delete, func, select
from sqlalchemy.orm import Session

from app.services.accounts import audit
from app.services.results.versions import get_version
from app.storage.tables.runs import Run, Version

_YOUNG_VERSION = timedelta(hours=1)
_YOUNG_RUN = timedelta(days=30)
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
