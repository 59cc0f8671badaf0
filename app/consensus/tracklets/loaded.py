"""A tracker's file says nothing of its own doubts, so they are read from its positions."""

from dataclasses import replace

import numpy as np

from app.consensus.flow.arrays import Mask
from app.consensus.model import Floats, Ints, JoinedTracks, Tracks
from app.consensus.tracklets.joining import join_tracklets
from app.consensus.tracklets.model import Tracklet
from app.consensus.tracklets.motion import Motion, Rows

# The chance that the tracker changed ant: in a leap, and where it loses or finds one close by.
_AT_LEAP, _BESIDE_GAP = 0.3, 0.15
_MOST_AT_GAP = 0.35  # a tracker that keeps a name over a gap may know more than the positions
_LEAP = 0.3  # ant lengths, beyond several times the moves on either side
_BESIDE = 1.0  # ant lengths
_CELLS = 2_000_000  # that are compared at once


def as_joined(tracks: Tracks, ant_length: float) -> JoinedTracks:
    """A tracker's own names stand: only the end of one track is joined to the start of another."""
    if isinstance(tracks, JoinedTracks):
        return tracks
    joined = join_tracklets(_with_suspicion(_tracklets(tracks), ant_length), ant_length)
    suspicion = np.maximum(joined.suspicion, _beside_gaps(joined, ant_length))
    return replace(joined, suspicion=suspicion, is_calibrated=False)


def _tracklets(tracks: Tracks) -> list[Tracklet]:
    tracklets = []
    for name, positions in zip(tracks.names, tracks.positions, strict=True):
        if len(seen := np.flatnonzero(np.isfinite(positions[:, 0] + positions[:, 1]))):
            own = np.asarray(positions[seen], np.float64)
            tracklets.append(Tracklet(name, tracks.frames[seen], own, np.zeros(len(seen))))
    return tracklets


def _with_suspicion(tracklets: list[Tracklet], ant_length: float) -> list[Tracklet]:
    """At each track's own leaps and gaps."""
    if not tracklets:
        return []
    rows = Rows.of(tracklets, ant_length)
    goes_on = np.diff(rows.owner, append=-1) == 0
    is_gap = goes_on & (np.diff(rows.frame, append=0) > 1.5 * rows.period)
    move = np.where(goes_on & ~is_gap, np.abs(np.diff(rows.point, append=0)), np.nan)
    usual = np.nan_to_num(np.fmax(np.roll(move, 1), np.roll(move, -1)))
    chance = np.where(move > _LEAP + 4 * usual, _AT_LEAP, 0.0)
    gaps = np.flatnonzero(is_gap)
    chance[gaps] = Motion(rows).on_untracked_ant(gaps, gaps + 1).clip(max=_MOST_AT_GAP)
    parts = np.split(chance, rows.first[1:])
    return [replace(one, suspicion=part) for one, part in zip(tracklets, parts, strict=True)]


def _beside_gaps(tracks: JoinedTracks, ant_length: float) -> Floats:
    """Where one track is lost or found close to another, their ants may have been merged."""
    seen = np.isfinite(tracks.positions[..., 0])
    suspicion = np.zeros(seen.shape)
    own, other, before = _gap_neighbours(tracks, seen, ant_length)
    if not len(own):
        return suspicion
    rows = Rows.of(_tracklets(tracks), ant_length)
    cells = np.flatnonzero(seen)

    def latest(track: Ints, column: Ints) -> Ints:
        """The row at or before each cell. It is another track's if this one begins later."""
        return np.asarray(cells.searchsorted(track * seen.shape[1] + column, "right") - 1)

    gap = latest(own, before), (latest(own, before) + 1) % len(cells)
    first, last = (cells[row] % seen.shape[1] for row in gap)
    beside = latest(other, first), (latest(other, last - 1) + 1) % len(cells)
    spanned = (rows.owner[np.array([*gap, *beside])] == [own, own, other, other]).all(axis=0)
    chance = _BESIDE_GAP * np.where(spanned, Motion(rows).exchangeable(gap, beside), 1)
    for track in (own, other):
        row = latest(track, before)
        began = (row >= 0) & (rows.owner[row] == track)
        np.maximum.at(suspicion.ravel(), cells[row[began]], chance[began])
    return suspicion


def _gap_neighbours(tracks: Tracks, seen: Mask, ant_length: float) -> Ints:
    """(3, n): a track that is lost or found, one beside it, and the column before that."""
    track, before = np.nonzero(seen[:, :-1] != seen[:, 1:])
    column = before + seen[track, before + 1]
    batch, found = _CELLS // max(len(seen), 1) + 1, [np.empty((3, 0), np.int64)]
    for part in (slice(first, first + batch) for first in range(0, len(track), batch)):
        offset = tracks.positions[:, column[part]] - tracks.positions[track[part], column[part]]
        other, event = np.nonzero(np.linalg.norm(offset, axis=2) < _BESIDE * ant_length)
        own = track[part][event]
        found.append(np.array([own, other, before[part][event]])[:, own != other])
    return np.hstack(found)
