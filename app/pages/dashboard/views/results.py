"""What a version says about the ants' behaviour, and the API's downloads under a session."""

from fastapi import APIRouter, Response

from app.analysis.plots.kinds import PlotKind
from app.api.dependencies import AppSettings, PathId
from app.api.exports import behaviour
from app.api.exports.responses import (
    ActivityQuery,
    ConsensusQuery,
    ContactsQuery,
    IfNoneMatch,
    NetworkQuery,
    PlaysQuery,
    PlotQuery,
    consensus_response,
    plays_response,
    reference_csv,
)
from app.pages.dashboard.visits import Reader
from app.schemas import Id
from app.services.campaigns.overview import video_header
from app.services.results.behaviour import behaviour_of
from app.services.videos.references.loading import get_reference
from app.storage.paging import PageNumber, page_of
from app.storage.references import Kind

router = APIRouter(prefix="/videos/{video_id}")

_ROWS_A_PAGE = 15


@router.get("/behaviour")
def behaviour_page(
    video_id: PathId,
    visit: Reader,
    version: Id | None = None,
    plot: PlotKind = "tracks",
    page: PageNumber = 1,
    contact_page: PageNumber = 1,
) -> Response:
    with visit.db.snapshot() as session:
        header = video_header(session, video_id)
    if version is None and header["current"] is None:
        return visit.page("video/behaviour.html", **header, number=None)
    found = behaviour_of(visit.db, video_id, version)
    return visit.page(
        "video/behaviour.html",
        **header,
        number=found.number,
        plot=plot,
        recording=found.recording,
        activity=page_of(found.activity, page, _ROWS_A_PAGE),
        contacts=page_of(found.contacts, contact_page, _ROWS_A_PAGE),
    )


@router.get("/plots/{kind}")
def draw_plot(
    video_id: PathId,
    kind: PlotKind,
    visit: Reader,
    settings: AppSettings,
    query: PlotQuery,
    if_none_match: IfNoneMatch = "",
) -> Response:
    return behaviour.plot_response(visit.db, settings, video_id, kind, query, if_none_match)


@router.get("/download/consensus")
def download_consensus(video_id: PathId, visit: Reader, query: ConsensusQuery) -> Response:
    response = consensus_response(visit.db, video_id, query)
    disposition = response.headers["Content-Disposition"]  # the API shows JSON in the browser
    response.headers["Content-Disposition"] = f"attachment;{disposition.partition(';')[2]}"
    return response


@router.get("/download/plays")
def download_plays(video_id: PathId, visit: Reader, query: PlaysQuery) -> Response:
    return plays_response(visit.db, video_id, query)


@router.get("/download/tracks/{kind}")
def download_tracks(video_id: PathId, kind: Kind, visit: Reader) -> Response:
    with visit.db.snapshot() as session:
        return reference_csv(get_reference(session, video_id, kind))


@router.get("/download/activity")
def download_activity(video_id: PathId, visit: Reader, query: ActivityQuery) -> Response:
    return behaviour.activity_response(visit.db, video_id, query)


@router.get("/download/contacts")
def download_contacts(video_id: PathId, visit: Reader, query: ContactsQuery) -> Response:
    return behaviour.contacts_response(visit.db, video_id, query)


@router.get("/download/network")
def download_network(video_id: PathId, visit: Reader, query: NetworkQuery) -> Response:
    return behaviour.network_response(visit.db, video_id, query)
