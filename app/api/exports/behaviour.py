"""Contacts, activity and plots as HTTP responses, for the API and the dashboard."""

from collections.abc import Iterable
from io import BytesIO

from fastapi import Response

from app.analysis.plots.kinds import PlotKind, plot
from app.api.exports.responses import version_response
from app.formats.writers.behaviour import activity_file, contacts_file, network_file
from app.formats.writers.formats import Result
from app.services.results.behaviour import ActivityOptions, ContactsOptions, NetworkOptions
from app.services.videos.catalog import get_video
from app.services.videos.media.stills import first_still
from app.settings import Settings
from app.storage.database import Database


def contacts_response(
    db: Database, video_id: int, query: ContactsOptions, if_none_match: str = ""
) -> Response:
    def write(result: Result) -> Iterable[str]:
        return contacts_file(result, query.selection(), query.within, query.jitter, query.format)

    return version_response(db, video_id, query, f"contacts.{query.format}", write, if_none_match)


def activity_response(
    db: Database, video_id: int, query: ActivityOptions, if_none_match: str = ""
) -> Response:
    def write(result: Result) -> Iterable[str]:
        return activity_file(result, query.selection(), query.jitter, query.format)

    return version_response(db, video_id, query, f"activity.{query.format}", write, if_none_match)


def network_response(
    db: Database, video_id: int, query: NetworkOptions, if_none_match: str = ""
) -> Response:
    def write(result: Result) -> Iterable[str]:
        return network_file(result, query.selection(), query.within, query.jitter)

    return version_response(db, video_id, query, "network.graphml", write, if_none_match)


def plot_response(
    db: Database,
    settings: Settings,
    video_id: int,
    kind: PlotKind,
    query: NetworkOptions,
    if_none_match: str = "",
) -> Response:
    def write(result: Result) -> bytes:
        with db.transaction() as session:
            name = get_video(session, video_id).name
            still = first_still(session, settings.media_dir, video_id)
        return plot(
            kind,
            result.analysed,
            result.recording,
            query.selection(),
            caption=f"Version {result.head['version']} ({result.head['method']}) of {name}",
            still=BytesIO(still) if still else None,
            within=query.within,
            jitter=query.jitter,
        )

    return version_response(db, video_id, query, f"{kind}.png", write, if_none_match)
