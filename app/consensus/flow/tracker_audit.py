"""Compares a tracker with the plays, and sets it aside if players keep contradicting it.

Only its sure moves count against it: players are sent to its doubts, and may well contradict it
there. What they find at those doubts tells whether the computer is more suspicious than it need be.
"""

from dataclasses import replace

import numpy as np

from app.consensus.flow.arrays import (
    Mask,
    Points,
    closest_approach,
    nearest_points,
    shares,
    total,
    tree,
)
from app.consensus.flow.claims import Marks
from app.consensus.flow.evidence import Evidence
from app.consensus.flow.parameters import AUDIT, TRACKER
from app.consensus.flow.tracker import TrackerPoints
from app.consensus.model import Floats, Ints

_STEP_DEPTH = 1e6  # keeps a search within one step
_SHIFTS = 1.5 * np.array([1, 1j, -1, -1j])


def audit_tracker(tracker: TrackerPoints, played: Evidence, marks: Marks) -> TrackerPoints | None:
    """The tracker, with its rate of overruled moves added to its suspicion; None if set aside."""
    if not len(played.step) or not len(tracker.step):
        return tracker
    if _meets_no_ant(tracker, played, marks):
        return None
    row, player, against, misleading = _judged_clicks(tracker, played)
    voice, rows = shares(row, player), len(tracker.step)
    lead = total(row, voice * np.where(against, 1, -1), rows)
    judged = np.count_nonzero(np.bincount(row))
    # Where two ants meet, it takes one player more.
    overruled = np.count_nonzero(lead > 1.5 + (total(row, misleading, rows) > 0))
    dissenters = len(np.unique(player[against & (lead[row] > 0.5)]))
    if overruled >= max(AUDIT.fewest, AUDIT.most_overruled * judged) or (
        dissenters >= AUDIT.fewest and np.count_nonzero(lead > 0.5) > judged / 2
    ):
        return None
    rate = max(overruled / (judged + AUDIT.prior_moves) - AUDIT.players_errors, 0)
    suspicion = tracker.suspicion
    if tracker.is_calibrated and not rate:
        suspicion = suspicion * _share_borne_out(tracker, played)
    return replace(tracker, suspicion=suspicion + rate * (1 - suspicion))


def _share_borne_out(tracker: TrackerPoints, played: Evidence) -> float:
    """Of the changes of ant that its suspicion foretells along the plays, the share that they show.

    Whole plays are judged, since two ants that were exchanged may part slowly. Players' own slips
    count as changes too, which errs on the cautious side.
    """
    row, is_clear = _rows_clicked(tracker, played)
    clear, stretch = np.flatnonzero(is_clear), np.cumsum(played.first) - 1
    firsts = clear[np.diff(stretch[clear], prepend=-1) != 0]
    lasts = np.flatnonzero(played.last)[stretch[firsts]]
    begin = row[firsts]
    key = tracker.track * played.steps + tracker.step
    wanted = key[begin] + played.step[lasts] - played.step[firsts]
    end = key.searchsorted(wanted).clip(max=len(key) - 1)
    is_judged = (key[end] == wanted) & (end > begin)
    kept = np.append(0, np.cumsum(np.log1p(-tracker.suspicion.clip(max=0.99))))
    foretold = -np.expm1(kept[end] - kept[begin])[is_judged].sum()
    shown = np.count_nonzero(is_judged & ((row[lasts] != end) | played.vanishes[lasts]))
    share = (shown + AUDIT.prior_changes) / (foretold + AUDIT.prior_changes)
    return float(np.clip(share, AUDIT.least_suspicion, 1))


def _rows_clicked(tracker: TrackerPoints, played: Evidence) -> tuple[Ints, Mask]:
    """The tracker's row that is nearest to each click, and whether the click is clearly on it."""
    places = np.column_stack([played.point.real, played.point.imag, _STEP_DEPTH * played.step])
    distance, nearest = tree(tracker.point, _STEP_DEPTH * tracker.step).query(places, 2)
    return nearest[:, 0], (distance[:, 0] < AUDIT.on_track) & (distance[:, 1] > 2 * distance[:, 0])


def _meets_no_ant(tracker: TrackerPoints, played: Evidence, marks: Marks) -> bool:
    """As when it ran on a crop, or on another video. Players' ants may also be just the few that
    it misses, so they must be half as many as its own, and half of the listed ones.
    """
    clicks = ~played.first & np.isin(played.step, tracker.step)
    if 2 * len(np.unique(played.ant[clicks])) < len(tracker.names) or clicks.sum() < 10:
        return False
    if len(marks.step) and _share_met(tracker, marks.point, marks.step) > 0.5:
        return False
    point, step = played.point[clicks], played.step[clicks]
    by_chance = np.mean([_share_met(tracker, point + shift, step) for shift in _SHIFTS])
    return bool(_share_met(tracker, point, step) < min(by_chance + AUDIT.above_chance, 0.5))


def _share_met(tracker: TrackerPoints, point: Points, step: Ints) -> float:
    return float((_nearest(tracker, point, step)[0] < AUDIT.off_track).mean())


def _nearest(tracker: TrackerPoints, point: Points, step: Ints) -> tuple[Floats, Ints]:
    return nearest_points(tracker.point, _STEP_DEPTH * tracker.step, point, _STEP_DEPTH * step)


def _judged_clicks(tracker: TrackerPoints, played: Evidence) -> tuple[Ints, Ints, Mask, Mask]:
    """For each click on a tracker's sure move: its row, the player, whether the play went
    elsewhere, and whether that was with an ant that passed close by.
    """
    point, step = tracker.point, tracker.step
    nearest, is_clear = _rows_clicked(tracker, played)
    goes_on = (np.diff(tracker.track, append=-1) == 0) & (np.diff(step, append=0) == 1)
    is_sure = goes_on & (tracker.suspicion <= TRACKER.notable)
    # An ant may be hard to see later on, but a circle on the tracker's point should hold one.
    is_empty = played.first & played.vanishes
    speaks = is_empty | ~played.last & ~played.vanishes
    click = np.flatnonzero(is_clear & is_sure[nearest] & speaks)
    row, went = nearest[click], np.roll(played.point, -1)[click]
    reach = AUDIT.off_track + AUDIT.lag * np.abs(point[row + 1] - point[row])
    against = is_empty[click] | (np.abs(went - point[row + 1]) > reach)

    apart, other = _nearest(tracker, went, step[row] + 1)
    closest = closest_approach(point[other - 1] - point[row], point[other] - point[row + 1])
    misleading = against & (apart < AUDIT.on_track) & goes_on[other - 1] & ~is_empty[click]
    misleading &= closest < AUDIT.encounter
    # A loaded tracker is doubted at every encounter anyway.
    heard = tracker.is_calibrated | ~misleading
    return row[heard], played.player[click][heard], against[heard], misleading[heard]
