"""A version with all that its exports state, loaded so that they need no database."""

from typing import Any

from sqlalchemy.orm import Session

from app.analysis.recording import Recording
from app.formats.writers.formats import Result
from app.services.results.exports.keys import ExportKey, find_export_key
from app.services.results.schemas import VersionOut, VersionRecord, VersionSummary, VideoFacts
from app.services.results.versions import consensus_of, get_version
from app.services.videos.geometry import Geometry
from app.services.videos.media.uploads import frame_times
from app.storage.tables.runs import Version


def result_of(session: Session, export_key: ExportKey) -> Result:
    version = get_version(session, export_key.video_id, export_key.number)
    recording = _recording(session, export_key, version)
    head: dict[str, Any] = {
        **VersionSummary.model_validate(version).model_dump(mode="json"),
        "stale": export_key.stale,
        "video": {"id": version.video_id, **recording.facts()},
        "parameters": version.parameters,
    }
    return Result(consensus_of(version), recording, head, frozenset(version.provisional))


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
    return Recording(
        ant_length=version.parameters["ant_length"],
        pixels_per_mm=export_key.pixels_per_mm,
        frame_times=frame_times(session, version.video_id) if export_key.media_id else None,
        **version.geometry,
    )
