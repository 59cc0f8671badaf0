"""All videos' results as one ZIP file. It is written as it is sent, one video at a time."""

import io
import time
from collections.abc import Iterable, Iterator, Mapping
from datetime import UTC, datetime
from typing import Annotated
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from fastapi import Query, Response
from fastapi.responses import StreamingResponse
from typing_extensions import Buffer

from app.analysis.selection import Selection
from app.api.exports.headers import chunks, file_stem
from app.api.exports.responses import CONSENSUS_ENDINGS
from app.errors import AngryAntsError
from app.formats.cells import text_cell
from app.formats.writers.behaviour import activity_file
from app.formats.writers.formats import write_result
from app.services.campaigns.assignments.progress import progress_summary
from app.services.results.exports.filters import ArchiveOptions
from app.services.results.exports.loading import find_export_key, result_of, version_record
from app.services.videos.catalog import video_names
from app.storage.database import Database

ArchiveQuery = Annotated[ArchiveOptions, Query()]

_Files = Iterable[tuple[str, Iterable[str]]]
_COLUMNS = (
    *("video", "name", "folder", "version", "method", "stale", "state", "reason", "ants"),
    *("provisional_ants", "doubts", "plays", "width", "height", "fps", "pixels_per_mm"),
    *("checked_by", "note"),
)
_Row = dict[str, object]


def archive_response(db: Database, query: ArchiveOptions) -> Response:
    with db.snapshot() as session:
        videos = video_names(session, query.video)
    name = f"angryants-results-{datetime.now(UTC):%Y-%m-%d}.zip"
    headers = {"Content-Disposition": f'attachment; filename="{name}"', "Cache-Control": "no-store"}
    return StreamingResponse(_zipped(_files(db, videos, query)), 200, headers, "application/zip")


def _files(db: Database, videos: Mapping[int, str], query: ArchiveOptions) -> _Files:
    """`videos.csv` comes last, and says why a video has no folder."""
    rows = []
    for video_id, name in videos.items():
        row: _Row = {"video": video_id, "name": name}
        try:
            facts, files = _of_video(db, video_id, f"{video_id}-{file_stem(name)}", query)
        except AngryAntsError as error:
            facts, files = {"note": str(error)}, []
        rows.append(row | facts)
        yield from files
    lines = [_COLUMNS, *([_cell(row.get(column)) for column in _COLUMNS] for row in rows)]
    yield "videos.csv", (",".join(line) + "\n" for line in lines)


def _of_video(
    db: Database, video_id: int, folder: str, query: ArchiveOptions
) -> tuple[_Row, _Files]:
    with db.snapshot() as session:
        key = find_export_key(session, video_id)
        result, record = result_of(session, key), version_record(session, video_id, key.number)
        campaign = progress_summary(session, video_id)
    facts = {
        **result.recording.facts(),
        "folder": folder,
        "version": key.number,
        "method": record.method,
        "stale": key.stale,
        "state": campaign.state,
        "reason": campaign.reason,
        "ants": len(result.consensus.names),
        "provisional_ants": len(result.provisional or ()),
        "doubts": len(result.consensus.doubts),
        "plays": record.trajectory_count,
        "checked_by": record.checked and record.checked.by,
    }
    selection = Selection(min_confidence=query.min_confidence)
    files = {
        CONSENSUS_ENDINGS[query.format]: write_result(
            result, query.format, selection, every_frame=query.every_frame
        ),
        "activity.csv": activity_file(result, selection, None, "csv"),
        "record.json": iter([record.model_dump_json()]),
    }
    return facts, [(f"{folder}/{name}", pieces) for name, pieces in files.items()]


def _cell(value: object) -> str:
    if isinstance(value, str):
        return text_cell(value)
    return "" if value is None else str(value).lower()


class _Sink(io.RawIOBase):
    """It cannot seek, so ZipFile puts each file's size after its contents."""

    def __init__(self) -> None:
        self._held = bytearray()

    def write(self, data: Buffer) -> int:
        self._held += data
        return memoryview(data).nbytes

    def take(self) -> bytes:
        taken, self._held = bytes(self._held), bytearray()
        return taken


def _zipped(files: _Files) -> Iterator[bytes]:
    sink = _Sink()
    with ZipFile(sink, "w") as archive:
        for name, pieces in files:
            entry = ZipInfo(name, time.localtime()[:6])
            entry.compress_type, entry.external_attr = ZIP_DEFLATED, 0o644 << 16
            with archive.open(entry, "w", force_zip64=True) as file:
                for chunk in chunks(pieces):
                    file.write(chunk)
                    yield sink.take()
    yield sink.take()
