"""Versions: asking for one, what changed, and two side by side."""

from typing import Any

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse
from pydantic import BaseModel
from sqlalchemy.orm import Session

from app.api.dependencies import PathId
from app.errors import Conflict, NotFound
from app.pages.dashboard.addresses import address
from app.pages.dashboard.viewer import MomentQuery, viewer_config
from app.pages.dashboard.visits import Change, Reader
from app.schemas import Id
from app.services.campaigns.overview import video_header
from app.services.results.evaluation.comparing import compare_versions, evaluate_version
from app.services.results.overlays import ant_names
from app.services.results.retention import set_kept
from app.services.results.runs.requests import RunRequest, list_runs, request_run
from app.services.results.versions import get_version, numbered_versions
from app.storage.paging import PageNumber, page_of
from app.storage.references import has_reference
from app.storage.tables.runs import Version

router = APIRouter(prefix="/videos/{video_id}")

_RUNS_SHOWN = 6
_ANTS_A_PAGE = 15


class _KeepForm(BaseModel):
    pinned: bool


@router.get("/versions")
def versions_page(video_id: PathId, visit: Reader, page: PageNumber = 1) -> Response:
    with visit.db.snapshot() as session:
        return visit.page(
            "video/versions.html",
            **video_header(session, video_id),
            versions=numbered_versions(session, video_id, page),
            runs=[row.Run for row in list_runs(session, video_id, 0, _RUNS_SHOWN).rows],
        )


@router.get("/versions/{number}")
def version_page(
    video_id: PathId,
    number: PathId,
    visit: Reader,
    page: PageNumber = 1,
    score_page: PageNumber = 1,
) -> Response:
    with visit.db.snapshot() as session:
        version = get_version(session, video_id, number)
        score = _score(session, version)
        ants = score["evaluation"].per_ant if score["evaluation"] else []
        return visit.page(
            "video/version.html",
            **video_header(session, video_id),
            **_changes(session, version, None, page),
            version=version,
            names=ant_names(session, video_id, [version]),
            score=score,
            scored=page_of(sorted(ants, key=lambda ant: -ant.rmse), score_page, _ANTS_A_PAGE),
        )


@router.get("/versions/{number}/beside/{other}")
def side_by_side_page(
    video_id: PathId, number: PathId, other: PathId, visit: Reader, moment: MomentQuery
) -> Response:
    with visit.db.snapshot() as session:
        header = video_header(session, video_id)
        pair = [get_version(session, video_id, each) for each in (number, other)]
        changes = _changes(session, pair[1], number, 1)
        names = ant_names(session, video_id, pair)
        if not moment.ant and (most := changes["changed"].items[:2]):
            moment.ant = [row.ant for row in most]
            moment.frame = next((r.last_moved_frame for r in most if r.moved_points), 0)
        return visit.page(
            "video/beside.html",
            **header,
            **changes,
            pair=pair,
            names=names,
            scores=[_score(session, version) for version in pair],
            viewer=viewer_config(session, header["video"], moment, names),
        )


@router.get("/compare")
def choose_two(video_id: PathId, left: Id, right: Id, visit: Reader) -> Response:
    return RedirectResponse(address("videos", video_id, "versions", left, "beside", right), 303)


@router.post("/runs")
def recompute(video_id: PathId, visit: Change) -> Response:
    method = visit.parse(RunRequest).trial_method
    with visit.db.transaction() as session:
        request_run(session, video_id, method)
    return visit.done(f"Asked for a trial of {method}." if method else "Asked for a new run.")


@router.post("/versions/{number}/keep")
def keep_or_release(video_id: PathId, number: PathId, visit: Change) -> Response:
    pinned = visit.parse(_KeepForm).pinned
    with visit.db.transaction() as session:
        set_kept(session, visit.key.id, video_id, number, pinned)
    return visit.done(f"Version {number} {'is kept' if pinned else 'is no longer kept'}.")


def _changes(session: Session, version: Version, since: int | None, page: int) -> dict[str, Any]:
    try:
        changes = compare_versions(session, version.video_id, version.number, since)
    except NotFound:  # it is the oldest
        return {"changes": None, "changed": page_of([], page)}
    moved = [a for a in changes.ants if a.moved_points or a.points_gained or a.points_lost]
    return {"changes": changes, "changed": page_of(moved, page, _ANTS_A_PAGE)}


def _score(session: Session, version: Version) -> dict[str, Any]:
    """The `evaluation`, or the `obstacle` to it; neither without true tracks."""
    evaluation = obstacle = None
    try:
        if has_reference(session, version.video_id, "truth"):
            evaluation = evaluate_version(session, version.video_id, version.number)
    except Conflict as error:
        obstacle = str(error)
    return {"evaluation": evaluation, "obstacle": obstacle}
