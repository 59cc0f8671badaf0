"""Puts plays and true tracks onto the steps of one assignment."""

from dataclasses import dataclass

import numpy as np

from app.consensus import Tracks
from app.consensus.model import Floats, Ints
from app.consensus.steps import resample
from app.services.campaigns.scores.agreement import OFF_THE_ANT, StepPath, distance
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
