"""How far a video's campaign has come."""

from itertools import pairwise

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from app.services.campaigns.assignments.schemas import (
    AntCoverage,
    Progress,
    ProgressSummary,
    SpotOut,
    StretchOut,
)
from app.services.campaigns.assignments.spans import IS_LIVE
from app.services.campaigns.assignments.state import State, current_state
from app.services.videos.catalog import get_video
from app.storage.references import has_reference
from app.storage.tables.campaigns import Assignment
from app.storage.tables.videos import Video

_REASONS = {
    "no_ants": ("preparing", "There are no ants to follow yet."),
    "following": ("preparing", "The computer is following the ants; players come next."),
    "quota": ("open", "Some stretches are short of their quota."),
    "doubts": ("open", "Players are being asked about doubtful spots."),
    "consensus": ("open", "The consensus must catch up before more can be asked."),
    "needs_admin": ("retired", "Players have done what they can; some spots need an admin."),
    "confident": ("retired", "No doubt is left above the target."),
    "quota_met": ("retired", "Every stretch has its quota."),
    "checked": ("retired", "One person has checked the result."),
}
_REFUTED = (
    " Players keep contradicting the tracker, so it is set aside: correct or remove it, and check"
    " any ants that were listed from it."
)
_COMPUTER_REFUTED = (
    " Players keep contradicting the computer's tracks, so they are set aside: check the ant"
    " length and the outline, or turn its following off."
)


def progress_summary(session: Session, video_id: int) -> ProgressSummary:
    """Call within `database.snapshot()`."""
    video = get_video(session, video_id)
    return _summary(session, video, current_state(session, video) if video.width else None)


def progress(session: Session, video_id: int) -> Progress:
    """Call within `database.snapshot()`."""
    video = get_video(session, video_id)
    state = current_state(session, video) if video.width else None
    head = {**dict(_summary(session, video, state)), "quota": video.min_submissions}
    if state is None:
        return Progress(**head, stretches=[], coverage=[], spots=[])
    plan, campaign = state.plan, state.campaign
    bounds = pairwise(campaign.frames[plan.bounds].tolist())
    rows = zip(campaign.starts, plan.players.tolist(), (plan.lacking == 0).tolist(), strict=True)
    return Progress(
        **head,
        stretches=[StretchOut(first_frame=first, last_frame=last) for first, last in bounds],
        coverage=[AntCoverage(ant=start.ant, players=n, done=done) for start, n, done in rows],
        spots=[SpotOut.model_validate(spot) for spot in plan.spots],
    )


def _summary(session: Session, video: Video, state: State | None) -> ProgressSummary:
    reason, made, left = _reason(state), 0, 0
    if state is not None:
        plays = state.campaign.plays
        made, left = int((plays.last - plays.first).sum()), state.plan.clicks_left
    name, detail = _REASONS[reason]
    if state is not None and state.campaign.is_tracker_refuted:
        detail += _REFUTED if has_reference(session, video.id, "tracker") else _COMPUTER_REFUTED
    live = select(func.count()).where(Assignment.video_id == video.id, IS_LIVE)
    figures = {
        "share_done": 1 if name == "retired" else min(made / max(made + left, 1), 0.99),
        "clicks_made": made,
        "clicks_left": left,
        "live_leases": session.scalar(live),
        "spot_count": len(state.plan.spots) if state else 0,
    }
    return ProgressSummary(state=name, reason=reason, detail=detail, **figures)


def _reason(state: State | None) -> str:
    if state is None or not len(state.ant_ids):
        return "no_ants"
    if state.is_checked:
        return "checked"
    if state.is_following:
        return "following"
    if state.plan.tasks:
        return "quota" if state.plan.lacking.any() else "doubts"
    if not state.is_retired:
        return "consensus"
    if state.plan.spots or state.campaign.is_tracker_refuted:
        return "needs_admin"
    is_weighed = state.campaign.rules.adaptive and state.estimate.has_confidence
    return "confident" if is_weighed else "quota_met"
