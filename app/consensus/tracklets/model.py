"""Short tracks, and what is assumed in joining them."""

from dataclasses import dataclass

from app.consensus.model import Floats, Ints


@dataclass(frozen=True, eq=False)
class Tracklet:
    """`frames` (n,) increases, and `positions` is (n, 2), in pixels.

    `suspicion[i]` is the chance that the track changes animal between rows i and i + 1. The last
    entry adds to the suspicion of whatever join follows.
    """

    name: str
    frames: Ints
    positions: Floats
    suspicion: Floats


@dataclass(frozen=True)
class JoinParameters:
    """Lengths are in ant lengths, and densities per square ant length.

    - `end_error`: how far off a track's last position is; trackers end where they see badly.
    - `tails`: the degrees of freedom of a prediction's error.
    - `gap_decay`: the chance of a gap falls as this power of its length.
    - `leaving`: the share of track ends at which the ant is gone for good.
    - `entries`: how many ants are expected to enter the picture in a video.
    - `untracked_density`: of ants without a track, on which one may resume after a long gap.
    - `short_gap`: the missed rows after which half of that density applies.
    - `least_density`: a join whose prediction is vaguer than this is not made.
    - `overlap`, `overlap_reach`: the frames for which an ant's old and new track may both
      exist, and how far apart they may be.
    - `merge_reach`: how close two ants are when a tracker takes them for one.
    - `exchange_odds`: how much likelier an exchange is in a merge than the motion alone suggests.
    - `brief`, `brief_share`: a track is false if it joins no other and is seen for fewer than
      this many frames, and for less than this share of the video.
    - `false_lifetime`: the mean frames of a false track.
    - `debris_reach`, `debris_share`: a track is false too if it stays this near one place, and
      is seen only briefly each time, in less than this share of its frames.
    - `margin_scale`: the share of a join's log odds that is believed; motion is a rough model.
    """

    end_error: float = 0.1
    tails: float = 3.0
    gap_decay: float = 1.3
    leaving: float = 0.1
    entries: float = 3.0
    untracked_density: float = 0.02
    short_gap: float = 10.0
    least_density: float = 0.005
    overlap: int = 5
    overlap_reach: float = 0.5
    merge_reach: float = 1.0
    exchange_odds: float = 3.0
    brief: int = 30
    brief_share: float = 0.1
    false_lifetime: float = 10.0
    debris_reach: float = 0.25
    debris_share: float = 0.5
    margin_scale: float = 0.8


JOINING = JoinParameters()
