"""Judges one finished play, on the steps of its assignment."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.consensus import Tracks
from app.consensus.model import Floats, Ints
from app.consensus.steps import resample
from app.services.campaigns.scores.agreement import (
    OFF_THE_ANT,
    Bools,
    StepPath,
    credit,
    crowd_track,
    distance,
    moves,
)
from app.services.campaigns.scores.evidence import StoredPlay
from app.storage.tables.campaigns import Assignment
from app.storage.tables.videos import Video

_CIRCLE = 1.0  # ant lengths from the start, within which a play is on the circled ant


@dataclass(frozen=True, eq=False)
class Stretch:
    """`frames` are those that the player had to answer, so the start is not among them."""

    start_frame: int
    start_pixels: tuple[float, float]
    frames: Ints
    ant_length: float

    @classmethod
    def of(cls, assignment: Assignment, video: Video) -> "Stretch":
        first, *frames = assignment.frames
        return cls(first, (assignment.x, assignment.y), np.array(frames), video.ant_length)

    @property
    def start(self) -> Floats:
        return np.divide(self.start_pixels, self.ant_length, dtype=np.float64)

    def meets(self, play: StoredPlay) -> bool:
        return play.overlaps(self.start_frame, int(self.frames[-1]))

    def is_answered_by(self, play: StoredPlay) -> bool:
        return len(self.frames) > 0 and bool(np.isin(self.frames, play.frames).all())

    def track(self, play: StoredPlay) -> StepPath:
        # An assigned play begins with its circle, which came from others' clicks and is no click.
        clicks = slice(0 if play.assignment_id is None else 1, None)
        if play.frames[0] > self.start_frame:
            return self._place(play.frames[clicks], play.points[clicks], self.frames)
        return self._place(play.frames, play.points, self.frames)

    def is_elsewhere_at_start(self, play: StoredPlay) -> bool:
        """True of a play that had strayed to another ant before this stretch began."""
        there = self._place(play.frames, play.points, np.array([self.start_frame])).points[0]
        return bool(distance(there, self.start) > _CIRCLE)

    def true_track(self, truth: Tracks) -> StepPath:
        """Of the ant in the circle, whatever its name; a gap in the truth says nothing."""
        around = np.clip(truth.frames.searchsorted(self.start_frame) + np.array([-1, 0]), 0, None)
        around = np.unique(np.minimum(around, len(truth.frames) - 1))
        nothing = StepPath.unknown(len(self.frames))
        if not truth.frames[around[0]] <= self.start_frame <= truth.frames[around[-1]]:
            return nothing
        share = np.interp(self.start_frame, truth.frames[around], np.arange(len(around)))
        before, after = truth.positions[:, around[0]], truth.positions[:, around[-1]]
        at_start = after if share == 1 else before + share * (after - before)
        apart = np.nan_to_num(distance(at_start / self.ant_length, self.start), nan=np.inf)
        if apart.min() > OFF_THE_ANT:
            return nothing
        placed = self._place(truth.frames, truth.positions[apart.argmin()], self.frames)
        return StepPath(placed.points, nothing.hidden)

    def _place(self, frames: Ints, pixels: Floats, onto: Ints) -> StepPath:
        track = StepPath.unknown(len(onto))
        steps, placed = resample(frames, pixels, onto)
        track.points[steps] = placed / self.ant_length
        track.hidden[steps] = np.isnan(placed).any(axis=1)
        return track


_CHECK_ONE_IN = 3
_LARGEST_CROWD = 50  # more would change nothing but the time, which grows with the square


@dataclass(frozen=True, eq=False)
class Verdict:
    """`credit` is NaN at steps that nothing can judge; `rated` steps count for the leaderboard."""

    own: StepPath
    crowd: StepPath
    crowd_size: int
    against_truth: bool
    credit: Floats
    rated: Bools

    @property
    def score(self) -> int | None:
        judged = self.credit[~np.isnan(self.credit)]
        return round(100 * float(judged.mean())) if len(judged) else None


def judge(
    play: StoredPlay,
    stretch: Stretch,
    of_ant: Sequence[StoredPlay],
    of_player: Sequence[StoredPlay],
    truth: Tracks | None,
) -> Verdict:
    """`of_ant` are plays of the same ant, and `of_player` the same player's in this video."""
    own = stretch.track(play)
    others = [other for other in of_ant if _is_same_stretch_by_another(other, play, stretch)]
    voices = _one_track_a_player(others, stretch)
    crowd = reference = crowd_track(own, voices)
    if truth is not None and _is_check(play, others, stretch):
        true_track = stretch.true_track(truth)
        reference = true_track if true_track.seen.any() else crowd
    earlier = [other for other in of_player if other.id < play.id and stretch.meets(other)]
    rated = moves(stretch.start, reference) & ~_seen_before(play, earlier, stretch, reference)
    against_truth = reference is not crowd
    return Verdict(own, crowd, len(voices), against_truth, credit(own, reference), rated)


def _is_same_stretch_by_another(other: StoredPlay, play: StoredPlay, stretch: Stretch) -> bool:
    is_anothers = other.is_in_crowd and other.player_id != play.player_id
    return is_anothers and stretch.meets(other) and not stretch.is_elsewhere_at_start(other)


def _one_track_a_player(plays: Sequence[StoredPlay], stretch: Stretch) -> list[StepPath]:
    """A player's first answer at a step stands: a later one may copy what they were shown."""
    voices: dict[int, StepPath] = {}
    for play in plays:
        if len(voices) == _LARGEST_CROWD:
            break
        new = stretch.track(play)
        if new.answered.any():
            voice = voices.setdefault(play.player_id, new)
            gaps = ~voice.answered
            voice.points[gaps], voice.hidden[gaps] = new.points[gaps], new.hidden[gaps]
    return list(voices.values())


def _is_check(play: StoredPlay, others: Sequence[StoredPlay], stretch: Stretch) -> bool:
    """The first play of a stretch, and a third of the rest, by a lot that no player can steer."""
    middle = int(stretch.frames[len(stretch.frames) // 2])
    is_first = not any(other.id < play.id and other.overlaps(middle, middle) for other in others)
    return is_first or play.created_at.microsecond % _CHECK_ONE_IN == 0


def _seen_before(
    play: StoredPlay, earlier: Sequence[StoredPlay], stretch: Stretch, reference: StepPath
) -> Bools:
    """The steps that the player has answered before for this ant, under its name or another."""
    seen = np.zeros(len(stretch.frames), bool)
    for other in earlier:
        track = stretch.track(other)
        met = (distance(track.points, reference.points) < OFF_THE_ANT).mean() > 0.25
        if other.ant_id == play.ant_id or met:
            seen |= track.answered
    return seen
