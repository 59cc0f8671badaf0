"""A video's current plan. It follows from the database alone, and is kept until that changes."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from datetime import timedelta
from threading import Lock
from typing import NamedTuple, TypeVar

from cachetools import LRUCache
from sqlalchemy import Text, cast, exists, func, select
from sqlalchemy.orm import Session

from app.consensus.model import ConsensusWithoutTracker, Ints
from app.limits import MAX_RESULT_POINTS
from app.services.campaigns.assignments.estimates import read_estimate, with_median_in_gaps
from app.services.campaigns.assignments.planning.estimate import Estimate
from app.services.campaigns.assignments.planning.model import (
    Campaign,
    Plan,
    Rules,
    half_as_long_again,
)
from app.services.campaigns.assignments.planning.planner import make_plan
from app.services.campaigns.assignments.spans import as_spans, play_rows
from app.services.plays.allowance import first_unused_plays, is_unused
from app.services.videos.geometry import Geometry
from app.storage.due import HAS_ATTEMPTS_LEFT, is_being_followed, is_stale
from app.storage.plays import IS_ACCEPTED
from app.storage.references import COMPUTER, IS_CURRENT_TRACKER
from app.storage.tables.runs import RecomputeRequest, Version, current_number
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Ant, ReferenceTracks, Video

CLICK_SECONDS = 1.0
_STRETCH_SECONDS = 90
_FEWEST_STEPS, _MOST_STEPS = 3, 60


def step_seconds(geometry: Geometry) -> float:
    """Watching one step at normal speed, and clicking."""
    return geometry.frame_step / geometry.fps + CLICK_SECONDS


def rules_of(video: Video) -> Rules:
    fitting = round(_STRETCH_SECONDS / step_seconds(Geometry.of(video)))
    fitting = min(max(fitting, _FEWEST_STEPS), _MOST_STEPS)
    stretch_steps = video.stretch_steps or fitting
    return Rules(
        quota=video.min_submissions,
        stretch_steps=stretch_steps,
        search_steps=half_as_long_again(max(stretch_steps, fitting)),
        ant_length=video.ant_length,
        adaptive=video.adaptive,
        target_confidence=video.target_confidence,
        spot_limit=video.spot_limit,
    )


# How long players wait for a consensus that is due, before stretches go on without it.
CONSENSUS_WAIT = timedelta(seconds=60)
# Videos are kept by the size of their results, so a few large ones or hundreds of small ones fit.
_KEPT_POINTS, _FEWEST_POINTS = 2 * MAX_RESULT_POINTS, 50_000

Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class State:
    """`is_due`: a change is in no version yet. `is_coming`: a worker should have it soon.

    `is_following`: the computer is following the ants, or its tracks are in no version yet.
    `is_checked`: a person has answered the current version's doubts, and nothing has changed since.
    """

    campaign: Campaign
    estimate: Estimate
    plan: Plan
    ant_ids: Ints
    version: int | None
    is_due: bool
    is_coming: bool
    is_following: bool
    is_checked: bool
    players_over_allowance: frozenset[int]

    @property
    def is_retired(self) -> bool:
        return bool(len(self.ant_ids)) and self.plan.is_done and not self.is_due


class _PlanInputs(NamedTuple):
    """What a plan rests on, in a few values that change whenever it does."""

    ants: object
    plays: object
    version: int | None
    has_tracker: bool
    is_tracker_new: bool
    is_due: bool
    is_coming: bool
    is_following: bool
    is_checked: bool


def _size(estimate: Estimate) -> int:
    return max(estimate.seen.size, _FEWEST_POINTS)


# One entry a video, as the key that it was computed for and its value.
_estimates: LRUCache[int, tuple[Hashable, tuple[Estimate, Ints]]] = LRUCache(
    _KEPT_POINTS, lambda kept: _size(kept[1][0])
)
_states: LRUCache[int, tuple[Hashable, State]] = LRUCache(
    _KEPT_POINTS, lambda kept: _size(kept[1].estimate)
)
_cache_lock = Lock()


def _cached(
    cache: LRUCache[int, tuple[Hashable, Value]],
    video_id: int,
    key: Hashable,
    compute: Callable[[], Value],
) -> Value:
    with _cache_lock:
        kept = cache.get(video_id)
    if kept is None or kept[0] != key:
        kept = key, compute()
        with _cache_lock:
            cache[video_id] = kept
    return kept[1]


def current_state(session: Session, video: Video) -> State:
    """The caller holds the video's lock, or reads from a snapshot."""
    stamp = _plan_inputs(session, video.id)
    scene = video.created_at, Geometry.of(video), stamp.ants, stamp.version
    key = scene, rules_of(video), video.method, stamp
    return _cached(_states, video.id, key, lambda: _work_out(session, video, stamp, scene))


def _work_out(session: Session, video: Video, stamp: _PlanInputs, scene: Hashable) -> State:
    estimate, ant_ids = _cached(
        _estimates, video.id, scene, lambda: read_estimate(session, video, stamp.version)
    )
    first_unused = first_unused_plays(session, video)
    used = play_rows(session, video, ~is_unused(first_unused))  # no version will hold the others
    plays, asked = (as_spans(rows, ant_ids, estimate.frames) for rows in used)
    has_tracker = stamp.has_tracker and video.method == "flow"
    is_refuted = isinstance(estimate.result, ConsensusWithoutTracker)
    is_refuted = is_refuted and has_tracker and not stamp.is_tracker_new
    campaign = Campaign(
        rules_of(video), estimate.frames, estimate.starts, plays, asked, has_tracker, is_refuted
    )
    plan = make_plan(campaign, estimate)
    is_following = stamp.is_following and video.adaptive and video.method == "flow"
    is_checked = stamp.is_checked and not stamp.is_due
    if is_checked:
        plan = replace(plan, tasks=[], is_waiting=False, spots=[], clicks_left=0)
    elif is_following or (campaign.relies_on_tracker and stamp.is_tracker_new and stamp.is_coming):
        # Until a version holds the tracker, all would be asked that it is about to answer.
        plan = replace(plan, tasks=[], is_waiting=True)
    elif plan.is_waiting and stamp.is_due and not stamp.is_coming:
        estimate = with_median_in_gaps(session, estimate, plan.plays, campaign.rules.quota)
        plan = replace(make_plan(campaign, estimate), spots=plan.spots)
    return State(
        campaign,
        estimate,
        plan,
        ant_ids,
        stamp.version,
        stamp.is_due,
        stamp.is_coming,
        is_following,
        is_checked,
        frozenset(first_unused),
    )


def _plan_inputs(session: Session, video_id: int) -> _PlanInputs:
    ant = func.hashtextextended(func.concat_ws(",", Ant.id, Ant.name, Ant.frame, Ant.x, Ant.y), 0)
    plays = func.concat_ws(",", func.count(), cast(func.sum(Trajectory.id * Trajectory.id), Text))
    requests = select(RecomputeRequest.id).filter_by(video_id=video_id, trial_method=None)
    oldest = (
        requests.with_only_columns(func.min(RecomputeRequest.created_at))
        .where(HAS_ATTEMPTS_LEFT)
        .scalar_subquery()
    )
    tracker = select(ReferenceTracks.id).filter_by(video_id=video_id).where(IS_CURRENT_TRACKER)
    is_current = Version.video_id == video_id, Version.number == current_number(video_id)
    is_weighed = exists().where(
        *is_current,
        Version.parameters["tracker"].as_integer() == ReferenceTracks.id,
    )
    new_tracker = tracker.where(~is_weighed)
    awaits_run = new_tracker.filter_by(kind=COMPUTER).exists() & oldest.is_not(None)
    accepted = select(plays).where(Trajectory.video_id == video_id, IS_ACCEPTED)
    query = select(
        select(func.sum(ant)).where(Ant.video_id == video_id).label("ants"),
        accepted.label("plays"),
        current_number(video_id).label("version"),
        tracker.exists().label("has_tracker"),
        new_tracker.exists().label("is_tracker_new"),
        is_stale(video_id).label("is_due"),
        func.coalesce(oldest > func.clock_timestamp() - CONSENSUS_WAIT, False).label("is_coming"),
        (is_being_followed(video_id) | awaits_run).label("is_following"),
        exists().where(*is_current, Version.checked.is_not(None)).label("is_checked"),
    )
    return _PlanInputs(*session.execute(query).one())
