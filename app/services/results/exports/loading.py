"""A version with all that its exports state, and the key that their bytes depend on."""

import hashlib
from datetime import datetime
from importlib.metadata import version as package_version
from typing import Any, NamedTuple

from pydantic import BaseModel
from sqlalchemy import BigInteger, bindparam, func, select
from sqlalchemy.dialects.postgresql.psycopg import PGDialect_psycopg
from sqlalchemy.orm import Session

from app.analysis.recording import Recording
from app.formats.writers.formats import Result
from app.services.results.between_steps import dense_tracks_of
from app.services.results.schemas import VersionOut, VersionRecord, VersionSummary, VideoFacts
from app.services.results.versions import consensus_of, get_version, missing_version
from app.services.videos.geometry import Geometry
from app.services.videos.media.uploads import frame_times, playable_media_id
from app.storage.database import Database
from app.storage.due import is_stale
from app.storage.tables.runs import Version, current_number
from app.storage.tables.videos import Video

_RELEASE = package_version("angryants")

_NUMBER = bindparam("number", 0, BigInteger)  # 0 stands for the current version
_FIND = (
    select(
        *(Version.video_id, Version.number, Version.created_at, Video.name),
        *(Video.pixels_per_mm, Video.capture_fps, Version.checked.is_not(None)),
        *(playable_media_id(Video.id), is_stale(Video.id.expression)),
    )
    .join_from(Version, Video)
    .where(Video.id == bindparam("video", 0, BigInteger))
    .where(Version.number == func.coalesce(func.nullif(_NUMBER, 0), current_number(Video.id)))
)
_COMPILED = _FIND.compile(dialect=PGDialect_psycopg())  # type: ignore[no-untyped-call]
_SQL, _CONSTANTS = str(_COMPILED), _COMPILED.params


class ExportKey(NamedTuple):
    video_id: int
    number: int
    created_at: datetime
    video_name: str
    pixels_per_mm: float | None
    capture_fps: float | None
    is_checked: bool
    media_id: int | None
    stale: bool

    def etag(self, kind: str, options: BaseModel) -> str:
        """Differs wherever the bytes may; `options` are the format and the filters."""
        state = _RELEASE, tuple(self), kind, options.model_dump(exclude={"version"})
        return f'"{hashlib.sha256(repr(state).encode()).hexdigest()[:32]}"'


def find_export_key(session: Session, video_id: int, number: int | None = None) -> ExportKey:
    """Of the numbered version, or else of the current one."""
    row = session.execute(_FIND, {"video": video_id, "number": number or 0}).first()
    if row is None or number == 0:
        raise missing_version(session, video_id, number)
    return ExportKey(*row)


async def find_export_key_inline(
    db: Database, video_id: int, number: int | None
) -> ExportKey | None:
    row = await db.reads.fetch(_SQL, values=_CONSTANTS | {"video": video_id, "number": number or 0})
    return ExportKey(*row) if row else None


def result_of(session: Session, export_key: ExportKey, *, steps_only: bool = False) -> Result:
    """With `steps_only`, a tracker's positions are not loaded."""
    version = get_version(session, export_key.video_id, export_key.number)
    recording = _recording(session, export_key, version)
    head: dict[str, Any] = {
        **VersionSummary.model_validate(version).model_dump(mode="json"),
        "stale": export_key.stale,
        "video": {"id": version.video_id, **recording.facts()},
        "parameters": version.parameters,
    }
    consensus = consensus_of(version)
    dense = None if steps_only else dense_tracks_of(session, version, consensus)
    provisional = frozenset(() if version.checked else version.provisional)
    return Result(consensus, recording, head, provisional, dense)


def version_record(session: Session, video_id: int, number: int) -> VersionRecord:
    version = get_version(session, video_id, number)
    recording = _recording(session, find_export_key(session, video_id, number), version)
    steps = Geometry(**version.geometry).steps
    return VersionRecord(
        **dict(VersionOut.model_validate(version)),
        video=VideoFacts(id=video_id, **recording.facts()),
        step_times=None if recording.frame_times is None else recording.seconds(steps).tolist(),
    )


def _recording(session: Session, export_key: ExportKey, version: Version) -> Recording:
    recording = Recording(
        ant_length=version.parameters["ant_length"],
        pixels_per_mm=export_key.pixels_per_mm,
        frame_times=frame_times(session, version.video_id) if export_key.media_id else None,
        **version.geometry,
    )
    return recording.at_rate(export_key.capture_fps)
