"""The consensus, its versions and runs, and the plays as a file."""

from fastapi import APIRouter, Request, Response
from pydantic import AliasChoices, Field

from app.api.dependencies import Db, Paging, PathId
from app.api.exports.archive import ArchiveQuery, archive_response
from app.api.exports.cache import ConsensusCache
from app.api.exports.responses import (
    ConsensusQuery,
    IfNoneMatch,
    PlaysQuery,
    WhichVersion,
    also_as,
    plays_response,
)
from app.api.roles import Admin, Researcher
from app.schemas import Input, Page
from app.services.results import versions
from app.services.results.exports.loading import version_record
from app.services.results.retention import set_kept
from app.services.results.runs import requests
from app.services.results.runs.requests import RunAccepted, RunOut, RunRequest
from app.services.results.schemas import ConsensusOut, Doubts, VersionListed, VersionRecord

router = APIRouter(prefix="/videos/{video_id}", tags=["results"])


@router.get("/consensus", response_model=ConsensusOut, responses=also_as("text/csv", "text/plain"))
async def get_consensus(
    video_id: PathId,
    request: Request,
    db: Db,
    _: Researcher,
    query: ConsensusQuery,
    if_none_match: IfNoneMatch = "",
) -> Response:
    """404 before the first version. Send the `ETag` as `If-None-Match` to get 304 if unchanged."""
    cache: ConsensusCache = request.app.state.consensus_cache
    return await cache.respond(db, video_id, query, if_none_match)


@router.get("/doubts")
def get_doubts(video_id: PathId, db: Db, _: Researcher, version: WhichVersion = None) -> Doubts:
    """Where ants may be mixed up."""
    with db.transaction() as session:
        found = versions.get_version(session, video_id, version)
        return Doubts.model_validate({"version": found.number, "doubts": found.doubts})


@router.get("/versions")
def list_versions(video_id: PathId, page: Paging, db: Db, _: Researcher) -> Page[VersionListed]:
    """Newest first."""
    with db.snapshot() as session:
        found = versions.list_versions(session, video_id, page.after, page.limit)
        return page.of(found, [VersionListed.model_validate(row.Version) for row in found.rows])


@router.get("/versions/{version}")
def get_version(video_id: PathId, version: PathId, db: Db, _: Researcher) -> VersionRecord:
    """What the version was computed from, and how good it found each player."""
    with db.snapshot() as session:
        return version_record(session, video_id, version)


@router.get("/plays", response_class=Response, responses=also_as("text/csv"))
def export_plays(video_id: PathId, db: Db, _: Researcher, query: PlaysQuery) -> Response:
    """The raw clicks at full precision, as the CSV that `angryants consensus` reads."""
    return plays_response(db, video_id, query)


class VersionPin(Input):
    kept: bool = Field(
        validation_alias=AliasChoices("pinned", "kept"),
        description="`kept` is another name for it.",
        examples=[True],
    )


@router.patch("/versions/{version}", summary="Keep A Version")
def pin_or_unpin_version(  # generated clients know it by this name
    video_id: PathId, version: PathId, body: VersionPin, db: Db, admin: Admin
) -> VersionListed:
    """A kept version is never pruned. Keep any that a publication rests on."""
    with db.transaction() as session:
        found = set_kept(session, admin.id, video_id, version, body.kept)
        return VersionListed.model_validate(found)


archive_router = APIRouter(tags=["results"])


@archive_router.get("/results", response_class=Response, responses=also_as("application/zip"))
def export_all_results(db: Db, _: Researcher, query: ArchiveQuery) -> Response:
    """Each video's current tracks, activity and record, and `videos.csv`, which lists them."""
    return archive_response(db, query)


runs_router = APIRouter(prefix="/videos/{video_id}/runs", tags=["runs"])


@runs_router.post("", status_code=202)
def request_run(video_id: PathId, db: Db, _: Admin, body: RunRequest | None = None) -> RunAccepted:
    """Recompute now, whatever the quota. This also retries a video whose runs have failed."""
    with db.transaction() as session:
        requests.request_run(session, video_id, body.trial_method if body else None)
    return RunAccepted()


@runs_router.get("")
def list_runs(video_id: PathId, page: Paging, db: Db, _: Researcher) -> Page[RunOut]:
    """Newest first, with the reason for each failure."""
    with db.snapshot() as session:
        found = requests.list_runs(session, video_id, page.after, page.limit)
        return page.of(found, [RunOut.model_validate(row.Run) for row in found.rows])
