"""Contacts, activity, the network and plots."""

from fastapi import APIRouter, Response

from app.analysis.plots.kinds import PlotKind
from app.api.dependencies import AppSettings, Db, PathId
from app.api.exports import behaviour
from app.api.exports.responses import (
    ActivityQuery,
    ContactsQuery,
    IfNoneMatch,
    NetworkQuery,
    PlotQuery,
    also_as,
)
from app.api.roles import Researcher
from app.services.results.behaviour import ActivityOut, ContactsOut

router = APIRouter(prefix="/videos/{video_id}", tags=["behaviour"])


@router.get("/contacts", response_model=ContactsOut, responses=also_as("text/csv"))
def get_contacts(
    video_id: PathId, db: Db, _: Researcher, query: ContactsQuery, if_none_match: IfNoneMatch = ""
) -> Response:
    """Who met whom, when and for how long. `ant` keeps the contacts that involve that ant."""
    return behaviour.contacts_response(db, video_id, query, if_none_match)


@router.get("/activity", response_model=ActivityOut, responses=also_as("text/csv"))
def get_activity(
    video_id: PathId, db: Db, _: Researcher, query: ActivityQuery, if_none_match: IfNoneMatch = ""
) -> Response:
    """Each ant's distance, speed, time at rest and range."""
    return behaviour.activity_response(db, video_id, query, if_none_match)


@router.get("/network", response_class=Response, responses=also_as("application/graphml+xml"))
def get_network(
    video_id: PathId, db: Db, _: Researcher, query: NetworkQuery, if_none_match: IfNoneMatch = ""
) -> Response:
    """The contact network as GraphML, with each ant's activity on its node."""
    return behaviour.network_response(db, video_id, query, if_none_match)


@router.get("/plots/{kind}", response_class=Response, responses=also_as("image/png"))
def get_plot(
    video_id: PathId,
    kind: PlotKind,
    db: Db,
    settings: AppSettings,
    _: Researcher,
    query: PlotQuery,
    if_none_match: IfNoneMatch = "",
) -> Response:
    """A PNG. Tracks and occupancy lie over the first frame, if the video has a media file."""
    return behaviour.plot_response(db, settings, video_id, kind, query, if_none_match)
