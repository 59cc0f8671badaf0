"""Leasing work to players."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import exists, func, select
from sqlalchemy.orm import Session

from app.errors import NotFound
from app.limits import MAX_LIVE_LEASES
from app.services.campaigns.assignments.planning.choice import Leases, choose_offer
from app.services.campaigns.assignments.planning.model import Offer
from app.services.campaigns.assignments.schemas import AssignmentOut, AssignmentRequest, Start
from app.services.campaigns.assignments.spans import IS_LIVE, IS_RECENT, as_spans, lease_rows
from app.services.campaigns.assignments.state import State, current_state, step_seconds
from app.services.videos.catalog import get_video_for_player
from app.services.videos.geometry import Geometry
from app.services.videos.media.uploads import has_playable_media, playback
from app.storage.access import may_play
from app.storage.due import is_stale, request_recompute
from app.storage.tables.campaigns import Assignment
from app.storage.tables.runs import current_number
from app.storage.tables.videos import Ant, Video

_SHORTEST_LEASE_SECONDS = 600
_LEASE_PER_PLAYING_TIME = 4


@dataclass(frozen=True)
class NoWork:
    """`is_soon`: a consensus is on its way, which may open more work."""

    is_soon: bool


def lease(session: Session, player_id: int, request: AssignmentRequest) -> AssignmentOut | NoWork:
    """From the oldest video that has work for this player, so that videos finish one by one."""
    is_soon = False
    for video_id in _open_video_ids(session, player_id, request):
        found = _lease_from(session, player_id, video_id)
        if isinstance(found, AssignmentOut):
            return found
        is_soon |= found.is_soon
    return NoWork(is_soon)


def give_back(session: Session, player_id: int, assignment_id: int) -> None:
    """Ends the lease now. An answer that still comes is kept, unless `assigned_only` is set."""
    assignment = session.get(Assignment, assignment_id)
    if assignment is None or assignment.player_id != player_id:
        raise NotFound(f"you were given no assignment {assignment_id}", field="assignment_id")
    assignment.given_back = True
    assignment.expires_at = func.least(Assignment.expires_at, func.now())


def _open_video_ids(session: Session, player_id: int, request: AssignmentRequest) -> Sequence[int]:
    unchanged = func.coalesce(Video.retired_version == current_number(Video.id), False)
    query = select(Video.id).where(
        may_play(player_id),
        exists().where(Ant.video_id == Video.id),
        ~unchanged | is_stale(Video.id.expression),
    )
    if request.playable:
        query = query.where(has_playable_media(Video.id.expression))
    if request.video is not None:
        get_video_for_player(session, request.video, player_id, field="video")
        query = query.where(Video.id == request.video)
    return session.scalars(query.order_by(Video.id)).all()


def _lease_from(session: Session, player_id: int, video_id: int) -> AssignmentOut | NoWork:
    try:
        video = get_video_for_player(session, video_id, player_id, lock=True)
    except NotFound:
        return NoWork(is_soon=False)
    # Leases before plays: one that is answered between the two reads must not be missed by both.
    live = lease_rows(session, video_id, IS_LIVE)
    state = current_state(session, video)
    video.retired_version = state.version if state.is_retired else None
    leases = as_spans(live, state.ant_ids, state.campaign.frames)
    if (leases.player == player_id).sum() >= MAX_LIVE_LEASES:
        return NoWork(is_soon=False)
    given, recent = (
        as_spans(lease_rows(session, video_id, which), state.ant_ids, state.campaign.frames)
        for which in (Assignment.player_id == player_id, IS_RECENT)
    )
    rules = state.campaign.rules
    offer = choose_offer(
        state.plan, state.estimate, rules, player_id, Leases(leases, given, recent)
    )
    if offer is not None:
        return _grant(session, player_id, video, state, offer)
    if state.plan.is_waiting and state.version is not None and not state.is_due:
        # A play starts no run while the name that it was given is short of its quota.
        request_recompute(session, video_id)
        return NoWork(is_soon=True)
    return NoWork(state.is_coming)


def _grant(
    session: Session, player_id: int, video: Video, state: State, offer: Offer
) -> AssignmentOut:
    geometry = Geometry.of(video)
    playing = len(offer.frames) * min(step_seconds(geometry), _SHORTEST_LEASE_SECONDS)
    seconds = max(_SHORTEST_LEASE_SECONDS, _LEASE_PER_PLAYING_TIME * playing)
    # Clients send the start back as their first point, so it must lie within the picture.
    x, y = min(max(offer.x, 0), geometry.width), min(max(offer.y, 0), geometry.height)
    assignment = Assignment(
        video_id=video.id,
        ant_id=int(state.ant_ids[offer.ant]),
        player_id=player_id,
        first_frame=offer.frames[0],
        last_frame=offer.frames[-1],
        frame_step=video.frame_step,
        x=x,
        y=y,
        expires_at=func.clock_timestamp() + timedelta(seconds=seconds),
    )
    session.add(assignment)
    session.flush()
    return AssignmentOut(
        id=assignment.id,
        video=video.id,
        ant=state.campaign.starts[offer.ant].ant,
        start=Start(frame=offer.frames[0], x=x, y=y),
        frames=offer.frames,
        expires_at=assignment.expires_at,
        video_name=video.name,
        width=geometry.width,
        height=geometry.height,
        fps=geometry.fps,
        frame_count=geometry.frame_count,
        ant_length=video.ant_length,
        playback=playback(session, video.id, player_id),
    )
