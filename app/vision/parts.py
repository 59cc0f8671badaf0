"""Follows one part of a video by itself, and joins the parts' tracks."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

import cv2
import numpy as np
from scipy.spatial import KDTree

from app.consensus.model import Floats, Ints, Sighting
from app.consensus.tracklets import Tracklet
from app.vision.appearance import Appearance
from app.vision.contrast import Frame, Outline, outline_mask
from app.vision.following import Follower, FollowingParameters, Seen

# Frames that a part follows before its own first, so that ants in a heap are told apart by then.
LEAD_FRAMES = 48
_SAME_PLACE = 0.15  # ant lengths between two parts' positions for one ant
# The chance that what goes on from a track's end is another ant, however well it lines up: at a
# nest's door, one ant comes out just where another went in.
_AT_END = 0.2


def follow_part(
    frames: Iterable[tuple[int, Frame]],
    appearance: Appearance,
    starts: Sequence[Sighting] = (),
    outline: Outline | None = None,
) -> list[Tracklet]:
    """Short tracks of all that looks like an ant in consecutive numbered frames.

    `starts` within these frames begin tracks even where ants lie too close to be found.
    `outline` is the polygon to search. Both are in the video's pixels, as the tracks are.
    """
    cv2.setNumThreads(1)  # threads cost more CPU than they save, and parts run side by side
    contrast, follower = appearance.contrast, Follower(appearance, FollowingParameters())
    mask = outline_mask(outline, contrast.size, appearance.zoom) if outline else None
    listed: dict[int, list[tuple[float, float]]] = {}
    for start in starts:
        listed.setdefault(start.frame, []).append((start.x, start.y))
    numbers, seen = [], []
    for number, frame in frames:
        image = contrast.image(frame)
        if mask is not None:
            image &= mask
        known = appearance.to_working(np.array(listed[number])) if number in listed else None
        numbers.append(number)
        seen.append(follower.step(image, known))
    return _tracklets(np.array(numbers), seen, appearance) if seen else []


def _tracklets(numbers: Ints, seen: list[Seen], appearance: Appearance) -> list[Tracklet]:
    frames = np.repeat(numbers, [len(each.ids) for each in seen])
    ids, positions, suspicion, is_weak = (np.concatenate(c) for c in zip(*seen, strict=True))
    # The middle of an ant that is half out of view may lie beyond the edge.
    positions = appearance.to_video(positions).clip(0, appearance.contrast.size / appearance.zoom)
    order = np.argsort(ids, kind="stable")
    tracklets = []
    for rows in np.split(order, np.flatnonzero(np.diff(ids[order])) + 1):
        firm = np.flatnonzero(~is_weak[rows])
        if len(firm):
            # A track that ended lost its ant where it turned weak. One that lasts may be hidden.
            lasts = frames[rows[-1]] == numbers[-1]
            rows = rows if lasts else rows[: firm[-1] + 1]
            to_next = np.append(suspicion[rows[1:]], 0 if lasts else _AT_END)
            name = f"{numbers[0]}-{ids[rows[0]]}"
            tracklets.append(Tracklet(name, frames[rows], positions[rows], to_next))
    return tracklets


def plan_parts(first_frame: int, last_frame: int, length: int) -> list[tuple[int, int]]:
    """Parts of about `length` frames, as first and last frame. Neighbours share one."""
    count = max(round((last_frame - first_frame) / length), 1)
    return list(pairwise(np.linspace(first_frame, last_frame, count + 1).astype(int).tolist()))


def join_parts(
    parts: Sequence[Sequence[Tracklet]], bounds: Sequence[tuple[int, int]], ant_length: float
) -> list[Tracklet]:
    """Cuts each part to its `bounds`, and makes one track of two that meet in the shared frame."""
    chains: list[list[Tracklet]] = []
    open_chains: list[list[Tracklet]] = []
    for tracklets, (first, last) in zip(parts, bounds, strict=True):
        pieces = [cut for each in tracklets if len((cut := _within(each, first, last)).frames)]
        heads = [piece for piece in pieces if piece.frames[0] == first]
        ends = np.reshape([chain[-1].positions[-1] for chain in open_chains], (-1, 2))
        begins = np.reshape([head.positions[0] for head in heads], (-1, 2))
        continued = set()
        for index, head in _same_places(ends, begins, _SAME_PLACE * ant_length):
            open_chains[index].append(heads[head])
            continued.add(heads[head].name)
        for chain in open_chains:  # the shared frame is now the later part's
            at = -2 if chain[-1].name in continued else -1
            chain[at] = _within(chain[at], 0, first - 1)
            if at == -1:  # the parts see this place differently
                chain[at] = _doubted(chain[at])
        fresh = [[piece] for piece in pieces if piece.name not in continued]
        chains += fresh
        open_chains = [chain for chain in (*open_chains, *fresh) if last in chain[-1].frames[-1:]]
    joined = [_concatenated(chain) for chain in chains]
    return [tracklet for tracklet in joined if len(tracklet.frames)]


def _same_places(ends: Floats, begins: Floats, reach: float) -> list[tuple[int, int]]:
    """Pairs that are within `reach` of each other, and of no third."""
    near = KDTree(ends).query_ball_tree(KDTree(begins), reach)
    claims = np.bincount([head for heads in near for head in heads], minlength=len(begins))
    return [(end, heads[0]) for end, heads in enumerate(near) if claims[heads].sum() == 1]


def _within(tracklet: Tracklet, first: int, last: int) -> Tracklet:
    rows = slice(tracklet.frames.searchsorted(first), tracklet.frames.searchsorted(last, "right"))
    return replace(
        tracklet,
        frames=tracklet.frames[rows],
        positions=tracklet.positions[rows],
        suspicion=tracklet.suspicion[rows],
    )


def _doubted(tracklet: Tracklet) -> Tracklet:
    suspicion = tracklet.suspicion.copy()
    suspicion[-1:] = np.maximum(suspicion[-1:], _AT_END)
    return replace(tracklet, suspicion=suspicion)


def _concatenated(chain: list[Tracklet]) -> Tracklet:
    columns = zip(*((each.frames, each.positions, each.suspicion) for each in chain), strict=True)
    return Tracklet(chain[0].name, *map(np.concatenate, columns))
