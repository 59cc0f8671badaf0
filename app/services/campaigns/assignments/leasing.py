"""Leasing work to players."""

from dataclasses import dataclass
from datetime import timedelta
from math import ceil

import numpy as np
from sqlalchemy import ColumnElement, Select, exists, func, select
from sqlalchemy.orm import Session

from app.errors import NotFound
from app.limits import MAX_LIVE_LEASES
from app.services.campaigns.assignments.idling import seconds_until_idle
from app.services.campaigns.assignments.planning.choice import Leases, choose_offer
from app.services.campaigns.assignments.planning.model import Offer, Spans
from app.services.campaigns.assignments.schemas import AssignmentOut, AssignmentRequest, Start
from app.services.campaigns.assignments.spans import IS_LIVE, IS_RECENT, as_spans, lease_rows
from app.services.campaigns.assignments.state import State, current_state, step_seconds
from app.services.videos.catalog import get_video_for_player, offer_again
from app.services.videos.geometry import Geometry
from app.services.videos.media.uploads import has_playable_media, playback
from app.storage.access import may_play
from app.storage.database import Database
from app.storage.due import is_stale, request_recompute
from app.storage.tables.campaigns import Assignment
from app.storage.tables.runs import current_number
from app.storage.tables.videos import Ant, Video

_SHORTEST_LEASE_SECONDS = 600
_LEASE_PER_PLAYING_TIME = 4
_CONSENSUS_SECONDS = 2  # a wait for a consensus that is on its way
_FOLLOWING_SECONDS = 10
_LONGEST_WAIT_SECONDS = 60
_FULL_VIDEOS_TRIED = 3  # an answer may have opened work since they were marked
_TRIED_BY_AGE = 5  # a try may have to plan the video; those with no lease go first after these
_NEWCOMER = 0  # no player has this id
_NO_LEASES = Spans.of([])

_IS_FULL = func.coalesce(
    (Video.full_until > func.statement_timestamp())
    & Video.full_version.is_not_distinct_from(current_number(Video.id)),
    False,
)
_HAS_LEASES = exists().where(Assignment.video_id == Video.id, IS_LIVE)


@dataclass(frozen=True)
class NoWork:
    """`retry_after` is the seconds until a consensus or an idle lease may open some."""

    retry_after: int | None = None


def lease(database: Database, player_id: int, request: AssignmentRequest) -> AssignmentOut | NoWork:
    """From the oldest video that has work for this player, so that videos finish one by one.

    A video that is full, or that another request is leasing from, is tried only when no other has
    work. Each has a transaction of its own, so a request holds one lock at a time.
    """
    tried: dict[int, NoWork] = {}
    untried = _open_videos(player_id, request)
    while True:
        with database.transaction() as session:
            order = (Video.id,) if len(tried) < _TRIED_BY_AGE else (_HAS_LEASES, Video.id)
            free = untried.where(~_IS_FULL, Video.id.not_in(tried)).order_by(*order)
            video = session.scalar(free.limit(1).with_for_update(key_share=True, skip_locked=True))
            if video is None:
                if request.video is not None:
                    get_video_for_player(session, request.video, player_id, field="video")
                busy, full = _busy_and_full(session, untried.where(Video.id.not_in(tried)))
                break
            found = _lease_from(session, player_id, video)
        if isinstance(found, AssignmentOut):
            return found
        tried[video.id] = found
    for video_id in busy + full[:_FULL_VIDEOS_TRIED]:
        with database.transaction() as session:
            video = session.scalar(untried.filter_by(id=video_id).with_for_update(key_share=True))
            found = NoWork() if video is None else _lease_from(session, player_id, video)
        if isinstance(found, AssignmentOut):
            return found
        tried[video_id] = found
    waits = [found.retry_after for found in tried.values() if found.retry_after]
    return NoWork(min(waits, default=_LONGEST_WAIT_SECONDS if full[_FULL_VIDEOS_TRIED:] else None))


def give_back(session: Session, player_id: int, assignment_id: int) -> None:
    """Ends the lease now. An answer that still comes is kept, unless `assigned_only` is set."""
    assignment = session.get(Assignment, assignment_id)
    if assignment is None or assignment.player_id != player_id:
        raise NotFound(f"you were given no assignment {assignment_id}", field="assignment_id")
    assignment.given_back = True
    assignment.expires_at = func.least(Assignment.expires_at, func.now())
    offer_again(session, select(Assignment.video_id).filter_by(id=assignment_id))


def _open_videos(player_id: int, request: AssignmentRequest) -> Select[Video]:
    unchanged = func.coalesce(Video.retired_version == current_number(Video.id), False)
    query = select(Video).where(
        may_play(player_id),
        exists().where(Ant.video_id == Video.id),
        ~unchanged | is_stale(Video.id.expression),
    )
    if request.playable:
        query = query.where(has_playable_media(Video.id.expression))
    return query if request.video is None else query.where(Video.id == request.video)


def _busy_and_full(session: Session, videos: Select[Video]) -> tuple[list[int], list[int]]:
    """Their ids, shuffled so that waiting requests spread over the locks."""
    rows = session.execute(
        videos.with_only_columns(Video.id, _IS_FULL).order_by(func.random())
    ).all()
    return [row.id for row in rows if not row[1]], [row.id for row in rows if row[1]]


def _lease_from(session: Session, player_id: int, video: Video) -> AssignmentOut | NoWork:
    """The caller holds the video's lock."""
    # Leases before plays: one that is answered between the two reads must not be missed by both.
    rows = lease_rows(session, video.id, IS_LIVE)
    state = current_state(session, video)
    video.retired_version = state.version if state.is_retired else None
    live = as_spans(rows, state.ant_ids, state.campaign.frames)
    has_enough = (live.player == player_id).sum() >= MAX_LIVE_LEASES
    if has_enough or player_id in state.players_over_allowance:
        return NoWork()
    given, recent = (
        _leases(session, video, state, which)
        for which in (Assignment.player_id == player_id, IS_RECENT)
    )

    def offer_beside(held: Spans) -> Offer | None:
        return _choose(state, player_id, Leases(held, given, recent))

    if (offer := offer_beside(live)) is None:
        held, seconds = _not_idle(session, video, live)
        if len(held.id) == len(live.id) or (offer := offer_beside(held)) is None:
            _mark_if_full(video, state, held, seconds)
            is_taken = len(held.id) and offer_beside(_NO_LEASES)
            return _no_work(session, video, state, seconds if is_taken else None)
    granted = _grant(session, player_id, video, state, offer)
    if len(live.id) + 1 >= sum(task.wanted for task in state.plan.tasks):
        live = _leases(session, video, state, IS_LIVE)
        _mark_if_full(video, state, *_not_idle(session, video, live))
    return granted


def _leases(session: Session, video: Video, state: State, which: ColumnElement[bool]) -> Spans:
    rows = lease_rows(session, video.id, which)
    is_listed = np.isin(rows[:, 1], state.ant_ids)  # its ant may have been removed
    return as_spans(rows[is_listed], state.ant_ids, state.campaign.frames)


def _choose(state: State, player_id: int, leases: Leases) -> Offer | None:
    return choose_offer(state.plan, state.estimate, state.campaign.rules, player_id, leases)


def _not_idle(session: Session, video: Video, live: Spans) -> tuple[Spans, float]:
    """Those leases, and the seconds until the first of them is idle."""
    seconds = seconds_until_idle(session, video.id, live, _click_seconds(video))
    return live.where(seconds > 0), float(min(seconds[seconds > 0], default=_LONGEST_WAIT_SECONDS))


def _mark_if_full(video: Video, state: State, held: Spans, seconds: float) -> None:
    has_work = _choose(state, _NEWCOMER, Leases(held, _NO_LEASES, _NO_LEASES))
    video.full_version, video.full_until = state.version, None
    if not has_work and not state.is_retired:
        video.full_until = func.clock_timestamp() + timedelta(seconds=seconds)


def _no_work(session: Session, video: Video, state: State, until_idle: float | None) -> NoWork:
    if state.plan.is_waiting and state.version is not None and not state.is_due:
        # A play starts no run while the name that it was given is short of its quota.
        request_recompute(session, video.id)
        return NoWork(_CONSENSUS_SECONDS)
    if state.is_following:
        return NoWork(_FOLLOWING_SECONDS)
    if state.is_coming:
        return NoWork(_CONSENSUS_SECONDS)
    return NoWork(None if until_idle is None else min(ceil(until_idle), _LONGEST_WAIT_SECONDS))


def _click_seconds(video: Video) -> float:
    return min(step_seconds(Geometry.of(video)), _SHORTEST_LEASE_SECONDS)


def _grant(
    session: Session, player_id: int, video: Video, state: State, offer: Offer
) -> AssignmentOut:
    geometry = Geometry.of(video)
    playing = len(offer.frames) * _click_seconds(video)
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
        instructions=video.instructions,
        width=geometry.width,
        height=geometry.height,
        fps=geometry.fps,
        frame_count=geometry.frame_count,
        ant_length=video.ant_length,
        playback=playback(session, video.id, player_id),
    )
