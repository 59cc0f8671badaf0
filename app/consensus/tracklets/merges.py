"""Ants that a tracker sees as one: a track stops beside another, and later goes on from it."""

import numpy as np

from app.consensus.flow.arrays import NONE, Mask, lookup, tree
from app.consensus.model import Floats, Ints
from app.consensus.tracklets.model import JOINING
from app.consensus.tracklets.motion import Motion, Rows


def join_carried(
    rows: Rows, chain: Ints, ends: Mask, starts: Mask, real: Mask
) -> tuple[Ints, Ints]:
    """Pairs loose `ends` and `starts` that lie on one other track, however far that went."""
    tails, heads = np.flatnonzero(ends & real), np.flatnonzero(starts & real)
    tracklet, row = np.append(tails, heads), np.append(rows.last[tails], rows.first[heads])
    # The other track must have the ant just after an end, and just before a start.
    is_start = np.arange(len(row)) >= len(tails)
    host = _host(rows, chain, real, row, np.where(is_start, -1, 1))
    waiting: dict[int, list[int]] = {}
    joins = []
    for index in np.lexsort((~is_start, rows.frame[row])).tolist():
        if host[index] == NONE:
            continue
        hidden = waiting.setdefault(int(chain[rows.owner[host[index]]]), [])
        if not is_start[index]:
            hidden.append(tracklet[index])
        elif hidden:
            joins.append((hidden.pop(), tracklet[index]))
    tail, head = np.array(joins, np.int64).reshape(-1, 2).T
    return tail, head


def merge_suspicion(
    rows: Rows, motion: Motion, chain: Ints, real: Mask, tail: Ints, head: Ints
) -> Floats:
    """Per row. The two tracks of a merge may leave it on each other's ants."""
    missed = (rows.frame[rows.first[head]] - rows.frame[rows.last[tail]]) / rows.period - 1
    end, start, missed = (
        rows.last[tail][missed > 0],
        rows.first[head][missed > 0],
        missed[missed > 0],
    )
    before, after = (_host(rows, chain, real, row, way) for row, way in ((end, 1), (start, -1)))
    one, other = (lookup(chain[rows.owner], host) for host in (before, after))
    merged = (one == other) & (one != NONE)
    end, start, before, after = (row[merged] for row in (end, start, before, after))
    # The host's rows just outside the merge, where the tracker still told the two apart.
    host = before - 1, (after + 1) % len(rows.frame)
    spanned = ~np.isin(before, rows.first) & ~np.isin(after, rows.last)
    chance = (missed / (missed + JOINING.short_gap))[merged] / 2
    chance *= np.where(spanned, motion.exchangeable((end, start), host), 1)
    suspicion = np.zeros(len(rows.frame))
    for row in (end, after):
        np.maximum.at(suspicion, row, chance)
    return suspicion


def _host(rows: Rows, chain: Ints, real: Mask, row: Ints, way: Ints | int) -> Ints:
    """The row of another track that is beside each row, a period later (1) or earlier (-1)."""
    frame = rows.frame[row] + way * round(rows.period)
    near = np.flatnonzero(np.isin(rows.frame, frame) & real[rows.owner])
    if not len(near):
        return np.full(len(row), NONE)
    apart = 4 * JOINING.merge_reach
    places = np.column_stack([rows.point[row].real, rows.point[row].imag, apart * frame])
    distance, nearest = tree(rows.point[near], apart * rows.frame[near]).query(places)
    is_other = chain[rows.owner[near[nearest]]] != chain[rows.owner[row]]
    return np.where((distance < JOINING.merge_reach) & is_other, near[nearest], NONE)
