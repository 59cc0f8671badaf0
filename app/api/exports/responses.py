"""Exports as HTTP responses, for the API and the dashboard. None holds a connection as it sends."""

from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Any

from fastapi import Header, Query, Response
from fastapi.responses import StreamingResponse

from app.analysis.recording import Recording
from app.api.exports.headers import chunks, download_headers
from app.formats.plays import write_plays
from app.formats.tracks import write_tracks
from app.formats.writers.formats import FORMATS_OF_EVERY_FRAME, Result, write_result
from app.schemas import Id
from app.services.campaigns import invitations
from app.services.results.behaviour import ActivityOptions, ContactsOptions, NetworkOptions
from app.services.results.exports.filters import ConsensusOptions, ExportFilter, PlaysOptions
from app.services.results.exports.loading import find_export_key, result_of
from app.services.results.exports.plays import plan_batches, read_batches
from app.services.videos.catalog import get_video
from app.storage.database import Database
from app.storage.references import reference_tracks
from app.storage.tables.videos import ReferenceTracks

ConsensusQuery = Annotated[ConsensusOptions, Query()]
PlaysQuery = Annotated[PlaysOptions, Query()]
ContactsQuery = Annotated[ContactsOptions, Query()]
ActivityQuery = Annotated[ActivityOptions, Query()]
NetworkQuery = Annotated[NetworkOptions, Query()]
PlotQuery = NetworkQuery
IfNoneMatch = Annotated[str, Header()]
WhichVersion = Annotated[Id | None, Query(description="By default, the current one.")]


_MEDIA_TYPES = {
    "json": "application/json",
    "csv": "text/csv",
    "txt": "text/plain",
    "graphml": "application/graphml+xml",
    "png": "image/png",
}
CONSENSUS_ENDINGS = {
    "json": "consensus.json",
    "csv": "consensus.csv",
    "deeplabcut": "deeplabcut.csv",
    "mot": "mot.txt",
    "mot-truth": "gt.txt",
}


def consensus_response(
    db: Database, video_id: int, query: ConsensusOptions, if_none_match: str = ""
) -> Response:
    def write(result: Result) -> Iterable[str]:
        return write_result(result, query.format, query.selection(), every_frame=query.every_frame)

    ending = CONSENSUS_ENDINGS[query.format]
    steps_only = not query.every_frame and query.format not in FORMATS_OF_EVERY_FRAME
    return version_response(
        db, video_id, query, ending, write, if_none_match, steps_only=steps_only
    )


def version_response(
    db: Database,
    video_id: int,
    query: ExportFilter,
    ending: str,
    write: Callable[[Result], Iterable[str] | bytes],
    if_none_match: str = "",
    *,
    steps_only: bool = False,
) -> Response:
    """What `write` makes of the version, in a file whose name has this `ending`; or 304."""
    with db.snapshot() as session:
        export_key = find_export_key(session, video_id, query.version)
        etag = export_key.etag(ending, query)
        if unchanged := not_modified(etag, if_none_match):
            return unchanged
        result = result_of(session, export_key, steps_only=steps_only)
    inline = ending.endswith((".json", ".png"))
    name, number = export_key.video_name, export_key.number
    label = "checked-by-one-person_" * export_key.is_checked
    headers = download_headers(name, number, result.recording, label + ending, inline=inline)
    return _response(write(result), ending, headers | _validators(etag))


def not_modified(etag: str, if_none_match: str) -> Response | None:
    is_held = etag in if_none_match or if_none_match == "*"
    return Response(status_code=304, headers=_validators(etag)) if is_held else None


def plays_response(db: Database, video_id: int, query: PlaysOptions) -> Response:
    with db.snapshot() as session:
        video = get_video(session, video_id)
        batches = plan_batches(session, video, query)
    recording = Recording(
        width=video.width, height=video.height, fps=video.fps, frame_count=video.frame_count
    ).at_rate(video.capture_fps)
    headers = download_headers(video.name, query.version, recording, "plays.csv")
    plays = read_batches(db, batches, query.selection())
    return _response(write_plays(plays), "plays.csv", {**headers, "Cache-Control": "no-store"})


def also_as(*media_types: str) -> dict[int | str, dict[str, Any]]:
    """For a route's `responses`: the files that it may answer with."""
    return {200: {"content": {media_type: {} for media_type in media_types}}}


def _validators(etag: str) -> dict[str, str]:
    return {"ETag": etag, "Cache-Control": "private, no-cache"}


def _response(body: Iterable[str] | bytes, ending: str, headers: Mapping[str, str]) -> Response:
    media_type = _MEDIA_TYPES[ending.rpartition(".")[2]]
    if isinstance(body, bytes):
        return Response(body, headers=headers, media_type=media_type)
    return StreamingResponse(chunks(body), headers=headers, media_type=media_type)


def reference_csv(reference: ReferenceTracks) -> Response:
    tracks = reference_tracks(reference)
    name = f"video-{reference.video_id}-{reference.kind}.csv"
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return StreamingResponse(write_tracks(tracks, exact=True), 200, headers, "text/csv")


def invited_players_csv(db: Database, video_id: int, invitation_id: int) -> Response:
    with db.snapshot() as session:
        invitation = invitations.get_invitation(session, video_id, invitation_id)
        players = invitations.list_invited_players(session, invitation)
    headers = download_headers(invitation.name, None, Recording(), "players.csv")
    return _response(invitations.write_invited_players(players), "players.csv", headers)
