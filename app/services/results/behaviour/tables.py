"""A version's activity and contacts, in the order that the page lists them."""

from functools import lru_cache
from typing import Any, NamedTuple

from app.analysis.activity import measure_activity
from app.analysis.contacts import find_contacts
from app.analysis.recording import Recording
from app.services.results.exports.keys import ExportKey, find_export_key
from app.services.results.exports.loading import result_of
from app.storage.database import Database


class Behaviour(NamedTuple):
    number: int
    recording: Recording
    activity: list[dict[str, Any]]
    contacts: list[dict[str, Any]]


def behaviour_of(db: Database, video_id: int, number: int | None) -> Behaviour:
    with db.snapshot() as session:
        export_key = find_export_key(session, video_id, number)
    return _measure(db, export_key._replace(stale=False))


@lru_cache(maxsize=4)  # a large colony takes a second, and people page through the tables
def _measure(db: Database, export_key: ExportKey) -> Behaviour:
    with db.snapshot() as session:
        result = result_of(session, export_key)
    activity = measure_activity(result.consensus, result.recording).rows()
    contacts = find_contacts(result.consensus, result.recording).rows()
    activity.sort(key=lambda ant: -(ant["distance_px"] or 0))
    contacts.sort(key=lambda contact: -contact["duration_s"])
    return Behaviour(export_key.number, result.recording, activity, contacts)
