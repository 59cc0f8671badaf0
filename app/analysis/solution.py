"""A consensus, with the spans that put its ants on a tracker's tracks between the steps."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from app.analysis.dense import Spans
from app.consensus import Consensus, Parameters, Problem, solve
from app.consensus.model import ConsensusWithoutTracker, Ints

_FEWEST_STEPS = 2  # at which a track is seen without an ant, to be offered as one


class Unlisted(NamedTuple):
    """Where a track that no ant is on is first seen at a step."""

    frame: int
    x: float
    y: float
    frames_seen: int


class Solution(NamedTuple):
    result: Consensus
    spans: Spans | None = None
    unlisted: Sequence[Unlisted] = ()


def solve_with_spans(problem: Problem, parameters: Parameters, part: range) -> Solution:
    """The spans stay within `part`. There are none without a tracker, or if it was set aside."""
    if problem.tracker is None:
        return Solution(solve(problem, parameters))
    # Only now, since these load SciPy.
    from app.analysis.spans import find_spans
    from app.consensus.tracklets import as_joined

    tracker = as_joined(problem.tracker, parameters.ant_length)
    # Without given steps, they depend on the frames of the tracker as it was loaded.
    result = solve(
        problem if problem.frames is None else replace(problem, tracker=tracker), parameters
    )
    if isinstance(result, ConsensusWithoutTracker):
        return Solution(result)
    spans = _within(find_spans(result, tracker, parameters.ant_length), part)
    if np.isnan(result.confidence).all():
        spans.confidence[:] = np.nan  # the method gives none
    return Solution(result, spans, _unlisted(spans, result.frames))


def _within(spans: Spans, part: range) -> Spans:
    first, last = np.maximum(spans.first, part.start), np.minimum(spans.last, part.stop - 1)
    kept = first <= last
    columns = spans.ant, spans.track, first, last, spans.confidence
    return Spans(spans.tracker, *(column[kept] for column in columns))  # type: ignore[arg-type]


def _unlisted(spans: Spans, steps: Ints) -> list[Unlisted]:
    """Tracks that go on without an ant, the longest first."""
    tracker = spans.tracker
    taken_until = np.full(len(tracker.names), -1)
    np.maximum.at(taken_until, spans.track, spans.last)
    is_free = np.isfinite(tracker.positions[..., 0]) & (tracker.frames > taken_until[:, None])
    is_step, found = np.isin(tracker.frames, steps), []
    for positions, free in zip(tracker.positions, is_free, strict=True):
        if len(seen := np.flatnonzero(free & is_step)) >= _FEWEST_STEPS:
            x, y = positions[seen[0]].tolist()
            found.append(Unlisted(int(tracker.frames[seen[0]]), x, y, int(free.sum())))
    return sorted(found, key=lambda ant: -ant.frames_seen)
