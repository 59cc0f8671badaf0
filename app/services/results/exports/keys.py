"""All that an export's bytes depend on. Finding it reads no tracks."""

import hashlib
from datetime import datetime
from importlib.metadata import version as package_version
from typing import NamedTuple

from pydantic import BaseModel
from sqlalchemy import BigInteger, bindparam, func, select
from sqlalchemy.dialects.postgresql.psycopg import PGDialect_psycopg
from sqlalchemy.orm import Session

from app.services.results.versions import missing_version
from app.services.videos.media.uploads import playable_media_id
from app.storage.database import Database
from app.storage.due import is_stale
from app.storage.tables.runs import Version, current_number
from app.storage.tables.videos import Video

_RELEASE = package_version("angryants")

_NUMBER = bindparam("number", 0, BigInteger)  # 0 stands for the current version
_FIND = (
    select(
        *(Version.video_id, Version.number, Version.created_at, Video.name, Video.pixels_per_mm),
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
