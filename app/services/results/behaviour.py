"""Options and rows of contacts and activity, and both as the dashboard lists them."""

from functools import lru_cache
from typing import Annotated, Any, NamedTuple

from pydantic import Field

from app.analysis.activity import measure_activity
from app.analysis.contacts import find_contacts
from app.analysis.recording import Recording
from app.formats.writers.behaviour import TableFormat
from app.limits import MAX_PICTURE_SIDE
from app.schemas import Output
from app.services.results.exports.filters import ConfidenceFilter
from app.services.results.exports.loading import ExportKey, find_export_key, result_of
from app.services.results.schemas import VersionSummary, VideoFacts
from app.storage.database import Database

_Pixels = Annotated[float, Field(ge=0, le=MAX_PICTURE_SIDE, allow_inf_nan=False)]


class _Jitter(ConfidenceFilter):
    jitter: _Pixels | None = Field(
        default=None,
        description="Pixels of click error to ignore; by default, a quarter of an ant.",
    )


class ActivityOptions(_Jitter):
    format: TableFormat = "json"


class NetworkOptions(_Jitter):
    within: _Pixels | None = Field(
        default=None, description="Pixels between two ants in contact; by default, an ant's length."
    )


class ContactsOptions(NetworkOptions):
    format: TableFormat = "json"


class Contact(Output):
    ant_a: str = Field(examples=["3"])
    ant_b: str = Field(examples=["queen"])
    first_frame: int = Field(examples=[180])
    last_frame: int = Field(examples=[420])
    start_s: float = Field(examples=[6.0])
    end_s: float = Field(examples=[14.0])
    duration_s: float = Field(examples=[8.0])
    confidence: float | None = Field(description="The product of the two below.", examples=[0.97])
    confidence_a: float | None = Field(description="That ant's lowest during the contact.")
    confidence_b: float | None
    steps_seen: int = Field(
        description="Steps within it, or frames that a tracker saw; 0 if all is interpolated."
    )
    closest_px: float = Field(examples=[31.5])
    closest_mm: float | None = Field(default=None, description="Only with a scale.")


class AntActivity(Output):
    ant: str = Field(examples=["queen"])
    seen_s: float = Field(description="Gaps left out.", examples=[330.0])
    rest_s: float = Field(examples=[280.0])
    rest_share: float | None = Field(examples=[0.85])
    distance_px: float | None = Field(examples=[610.0])
    speed_px_s: float | None = Field(description="Over all the time seen.", examples=[1.8])
    walking_speed_px_s: float | None = Field(examples=[12.2])
    range_span_px: float | None = Field(description="Between its two farthest positions.")
    range_area_px2: float | None = Field(description="Of the convex polygon around them all.")
    distance_mm: float | None = Field(default=None, description="Only with a scale, as below.")
    speed_mm_s: float | None = None
    walking_speed_mm_s: float | None = None
    range_span_mm: float | None = None
    range_area_mm2: float | None = None


class _Figures(VersionSummary):
    stale: bool
    video: VideoFacts
    jitter_px: float = Field(examples=[15.0])
    total: int


class ContactsOut(_Figures):
    within_px: float = Field(examples=[60.0])
    items: list[Contact] = Field(description="Earliest first.")


class ActivityOut(_Figures):
    items: list[AntActivity]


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
    activity = measure_activity(result.analysed, result.recording).rows()
    contacts = find_contacts(result.analysed, result.recording).rows()
    activity.sort(key=lambda ant: -(ant["distance_px"] or 0))
    contacts.sort(key=lambda contact: -contact["duration_s"])
    return Behaviour(export_key.number, result.recording, activity, contacts)
