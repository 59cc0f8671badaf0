"""Chooses which tracklet goes on as which, all at once, and the chance that each choice is wrong.

A link's gain is the log odds of one ant taking it, against one ant leaving for good and another
entering. A link from a tracklet to itself says that the tracklet is false.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from app.consensus.flow.arrays import Mask, components, mean_point, total, tree
from app.consensus.flow.graph import Links
from app.consensus.flow.margins import Assignment, assign
from app.consensus.model import Floats, Ints, JoinedTracks
from app.consensus.tracklets.merges import join_carried, merge_suspicion
from app.consensus.tracklets.model import JOINING, Tracklet
from app.consensus.tracklets.motion import Motion, Rows

_CANDIDATES = 8
_WINDOW_GROWTH = 4
_STRAY_SHARE = 0.1  # of debris's rows, which may be of other false tracks that were joined to it
_HORIZON = 12.0  # log odds beyond which an alternative is of no account
_WITHIN_REACH = 4.0  # log odds by which a longer gap may fall short, and still be looked for


def join_tracklets(tracklets: Sequence[Tracklet], ant_length: float) -> JoinedTracks:
    """One track per ant. False tracklets are left out, and so are rows without a position."""
    # By content, so that neither names nor order matter.
    usable = [tracklet for tracklet in map(_seen, tracklets) if len(tracklet.frames)]
    usable.sort(key=lambda item: (item.frames[0], *item.positions[0].tolist(), len(item.frames)))
    if not usable:
        return JoinedTracks((), np.empty(0, np.int64), np.empty((0, 0, 2)), np.empty((0, 0)))
    rows = Rows.of(usable, ant_length)
    tail, head, is_real, doubt = _join(rows)
    chain = components(tail, head, len(usable))
    right = (1 - doubt) * (1 - np.concatenate([tracklet.suspicion for tracklet in usable]))
    # Where two tracklets overlap, the earlier one stands.
    taken_until = np.full(len(usable), -1)
    taken_until[head] = rows.frame[rows.last[tail]]
    kept = is_real[rows.owner] & (rows.frame > taken_until[rows.owner])

    _, leaders, track = np.unique(chain[is_real], return_index=True, return_inverse=True)
    frames, column = np.unique(rows.frame[kept], return_inverse=True)
    cells = track[(np.cumsum(is_real) - 1)[rows.owner[kept]]], column
    positions = np.full((len(leaders), len(frames), 2), np.nan)
    positions[cells] = np.concatenate([tracklet.positions for tracklet in usable])[kept]
    suspicion = np.zeros(positions.shape[:2])
    suspicion[cells] = 1 - right[kept]
    names = tuple(usable[index].name for index in np.flatnonzero(is_real)[leaders])
    return JoinedTracks(names, frames, positions, suspicion)


def _join(rows: Rows) -> tuple[Ints, Ints, Mask, Floats]:
    """The tracklets before and after each join, those that are real, and each row's suspicion."""
    motion, count = Motion(rows), len(rows.first)
    assignment = _choose_joins(rows, motion)
    links = assignment.links
    joins = links.only(np.flatnonzero(assignment.chosen & (links.tail != links.head)))
    tail, head = joins.tail, joins.head
    chain = components(tail, head, count)
    is_real = ~_is_false(rows, chain)[chain]
    right = _chance_right(assignment, chain, is_real)[tail]
    right *= 1 - motion.on_untracked_ant(rows.last[tail], rows.first[head])
    suspicion = np.zeros(len(rows.frame))
    suspicion[rows.last[tail]] = 1 - right

    ends, starts = (np.bincount(end, minlength=count) == 0 for end in (tail, head))
    carried = join_carried(rows, chain, ends, starts, is_real)
    tail, head = np.append(tail, carried[0]), np.append(head, carried[1])
    merged = merge_suspicion(rows, motion, chain, is_real, tail, head)
    return tail, head, is_real, np.maximum(suspicion, merged)


def _seen(tracklet: Tracklet) -> Tracklet:
    seen = np.isfinite(tracklet.positions).all(axis=1)
    if seen.all():
        return tracklet
    right = np.multiply.reduceat(1 - tracklet.suspicion, np.flatnonzero(seen))
    return Tracklet(tracklet.name, tracklet.frames[seen], tracklet.positions[seen], 1 - right)


def _duration(rows: Rows) -> Floats:
    return np.asarray((rows.last - rows.first + 1) * rows.period)


def _is_false(rows: Rows, chain: Ints) -> Mask:
    """The chains that are brief, or that flicker at one place as debris and reflections do."""
    duration = total(chain, _duration(rows), 0)
    limit = min(JOINING.brief, JOINING.brief_share * np.ptp(rows.frame))
    order = np.lexsort((rows.frame, chain[rows.owner]))
    owner, point = chain[rows.owner][order], rows.point[order]
    pause = np.diff(rows.frame[order], prepend=0) * (np.diff(owner, prepend=-1) == 0)
    runs = 1 + total(owner, pause > 1.5 * rows.period, 0)
    offset = point - mean_point(owner, point, np.ones(len(owner)), 0)[owner]
    away = total(owner, np.abs(offset) > JOINING.debris_reach, 0) * rows.period
    is_still = away < _STRAY_SHARE * duration
    is_rare = duration < JOINING.debris_share * total(owner, pause, 0)
    is_false = (duration < limit) | is_still & is_rare & (duration / runs < limit)
    # If nothing lasts, these are still the best that the tracker has.
    return np.asarray(duration < duration.max() if is_false.all() else is_false)


def _choose_joins(rows: Rows, motion: Motion) -> Assignment:
    """Short gaps first. Longer ones are tried only between ends that they could still win."""
    count, span = len(rows.first), np.ptp(rows.frame) / rows.period + 1
    area = (np.ptp(rows.point.real) + 1) * (np.ptp(rows.point.imag) + 1)
    log_odds = np.log(area * span / (JOINING.entries * JOINING.leaving))
    duration = _duration(rows)
    brief = np.flatnonzero(duration < JOINING.brief)
    as_false = np.log(max(len(brief), 1) / (JOINING.entries * JOINING.leaving))
    links = Links(brief, brief, as_false - duration[brief] / JOINING.false_lifetime)
    assignment, window = assign(links, count, _HORIZON), 1
    while window < _WINDOW_GROWTH * span:
        shortest = np.array(max(window / _WINDOW_GROWTH, 1))
        best = log_odds + _log_gap(shortest) - np.log(2 * np.pi * JOINING.end_error**2)
        is_false = np.zeros(count, np.bool_)
        is_false[links.tail[assignment.chosen & (links.tail == links.head)]] = True
        # Ends that have no link are sought apart too, or the others would crowd them out.
        for cost, among in ((best + _WITHIN_REACH, np.True_), (1e-9, ~is_false)):
            ends = np.flatnonzero((assignment.vanishing < cost) & among)
            starts = np.flatnonzero((assignment.appearing < cost) & among)
            more = _weigh(rows, motion, *_candidates(rows, ends, starts, window))
            more = replace(more, gain=more.gain + log_odds)
            loss = np.maximum(assignment.vanishing[more.tail], assignment.appearing[more.head])
            links = links.joined(more.only(np.flatnonzero(more.gain > loss - _HORIZON)), count)
        assignment, window = assign(links, count, _HORIZON), window * _WINDOW_GROWTH
    return assignment


def _candidates(rows: Rows, ends: Ints, starts: Ints, window: int) -> tuple[Ints, Ints]:
    """Each end with the starts that are nearest in place, about `window` rows later."""
    starts = starts[rows.frame[rows.first[starts]] > rows.frame.min()]
    if not len(ends) or not len(starts):
        return ends[:0], starts[:0]
    tail, head = rows.last[ends], rows.first[starts]
    # The window counts as far as an ant may wander in it.
    reach = 2 * window**0.25
    depth = reach / (window * rows.period)
    places = rows.point[tail].real, rows.point[tail].imag, depth * rows.frame[tail] + reach
    count = min(_CANDIDATES, len(starts))
    nearest = tree(rows.point[head], depth * rows.frame[head]).query(np.column_stack(places), count)
    return np.repeat(ends, count), starts[nearest[1].ravel()]


def _weigh(rows: Rows, motion: Motion, tail: Ints, head: Ints) -> Links:
    """The possible links among these, each with the log density of its gap and its move."""
    end, start = rows.last[tail], rows.first[head]
    gap = rows.frame[start] - rows.frame[end]
    overlaps = (-gap < JOINING.overlap) & (rows.frame[rows.last[head]] > rows.frame[end])
    overlaps &= rows.frame[start] > rows.frame[rows.first[tail]]
    twin = np.maximum(end + (gap / rows.period).clip(max=0).astype(np.int64), rows.first[tail])
    overlaps &= np.abs(rows.point[start] - rows.point[twin]) < JOINING.overlap_reach
    density = motion.density(end, start)
    possible = ((gap > 0) | overlaps) & (density > JOINING.least_density)
    lag = np.where(gap > 0, gap, JOINING.overlap - gap) / rows.period
    links = Links(tail, head, np.log(density) + _log_gap(lag))
    return links.only(np.flatnonzero(possible))


def _log_gap(lag: Floats) -> Floats:
    return np.asarray(np.log(JOINING.gap_decay - 1) - JOINING.gap_decay * np.log(lag.clip(1)))


def _chance_right(assignment: Assignment, chain: Ints, is_real: Mask) -> Floats:
    """For each tracklet's join. To take or skip a false or an own tracklet changes no ant."""
    links = assignment.links
    rivals = (chain[links.tail] != chain[links.head]) & is_real[links.tail] & is_real[links.head]
    odds = np.exp(-JOINING.margin_scale * assignment.margin) * rivals
    following = assignment.next_node()
    # Its ant may have gone another way, or another ant may have come this way.
    away, taken = (total(end, odds, len(chain)) for end in (links.tail, links.head))
    gone = np.exp(-JOINING.margin_scale * assignment.vanishing)
    return np.asarray(1 / (1 + np.maximum(away, taken[following]) + gone))
