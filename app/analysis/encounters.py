"""Stretches in which two ants stay near each other, found step by step and then joined."""

import numpy as np

from app.analysis.dense import INTERPOLATED
from app.analysis.every_frame import DenseConsensus
from app.analysis.interpolation import Flags, links
from app.analysis.neighbours import nearby_pairs
from app.consensus.model import Consensus, Floats
from app.errors import InvalidInput
from app.limits import MAX_CONTACTS

_BLOCK_PAIRS = 2_000_000  # if every ant were near every other
_BLOCK_POINTS = 50_000
_SLACK = 1e-6  # of a frame or pixel, so that exactly the distance counts as within it
_NEVER = np.iinfo(np.int64).max

# How each field is joined: from the first stretch, from the last, or over all of them.
_FIELDS = {
    "a": ("i4", 0),
    "b": ("i4", 0),
    "first_step": ("i4", 0),
    "starts_near": ("?", 0),
    "last_step": ("i4", -1),
    "goes_on": ("?", -1),  # both ants are followed to the next step
    "first_frame": ("i8", np.minimum),  # of contact, as are the fields below
    "last_frame": ("i8", np.maximum),
    "steps_seen": ("i4", np.add),
    "closest": ("f8", np.minimum),
    "confidence_a": ("f8", np.minimum),
    "confidence_b": ("f8", np.minimum),
}
_STRETCH = np.dtype([(name, kind) for name, (kind, _) in _FIELDS.items()])


def find_encounters(result: Consensus, within: float, apart: float) -> np.ndarray:
    """A record for each time that two ants come `within`, until they are `apart` or unknown."""
    linked, ants = links(result), max(len(result.names), 1)
    size = max(min(2 * _BLOCK_PAIRS // ants**2, _BLOCK_POINTS // ants), 1)
    ended, going_on, count = [], np.empty(0, _STRETCH), 0
    for first in range(0, len(result.frames), size):
        steps = np.arange(first, min(first + size, len(result.frames)))
        found = _stretches(result, linked, steps, within, apart)
        found = _join(np.concatenate([going_on, found]))
        is_open = found["goes_on"] & (found["last_step"] == steps[-1])
        going_on = found[is_open]
        ended.append(found[~is_open & (found["last_frame"] >= 0)])
        if (count := count + len(ended[-1])) > MAX_CONTACTS:
            advice = "choose a smaller distance or fewer frames"
            raise InvalidInput(
                f"there are over {MAX_CONTACTS:,} contacts; {advice}", field="within"
            )
    return np.concatenate([np.empty(0, _STRETCH), *ended])


def _stretches(
    result: Consensus, linked: Flags, steps: np.ndarray, within: float, apart: float
) -> np.ndarray:
    """One for each near pair and step, covering the frames up to the next step."""
    positions, frames = result.positions, result.frames
    ends = positions[np.arange(len(positions))[:, None], steps + linked[:, steps]]
    a, b, step = nearby_pairs(positions[:, steps], ends, apart)
    step = steps[step]
    goes_on = linked[a, step] & linked[b, step]
    after = step + goes_on
    length = np.maximum(frames[after] - frames[step], 1)
    offset = positions[a, step] - positions[b, step]
    velocity = (positions[a, after] - positions[b, after] - offset) / length[:, None]
    first, last, closest = _frames_within(offset, velocity, length - 1, within)
    meet = closest <= within + _SLACK
    found = np.empty(len(a), _STRETCH)
    found["a"], found["b"], found["goes_on"] = a, b, goes_on
    found["first_step"] = found["last_step"] = step
    found["starts_near"] = np.hypot(*offset.T) <= apart + _SLACK
    found["first_frame"] = np.where(meet, frames[step] + first.astype(np.int64), _NEVER)
    found["last_frame"] = np.where(meet, frames[step] + last.astype(np.int64), -1)
    found["steps_seen"], found["closest"] = meet & (first == 0), closest
    if isinstance(result, DenseConsensus):
        found["steps_seen"] *= (result.source[[a, b], step] != INTERPOLATED).all(axis=0)
    beyond = np.where(last > 0, after, step)
    for name, ant in (("confidence_a", a), ("confidence_b", b)):
        lower = np.minimum(result.confidence[ant, step], result.confidence[ant, beyond])
        found[name] = np.where(meet, lower, np.inf)
    return np.extract(meet | found["starts_near"], found)


def _frames_within(
    offset: Floats, velocity: Floats, end: np.ndarray, within: float
) -> tuple[Floats, Floats, Floats]:
    """The first and last whole t in 0..end with |offset + t velocity| <= within, and its least."""
    speed = np.maximum(np.hypot(*velocity.T), 1e-18)
    nearest = -(offset * velocity).sum(axis=1) / speed**2
    miss = np.hypot(*(offset + nearest[:, None] * velocity).T)
    half = np.sqrt(np.maximum((within + _SLACK) ** 2 - miss**2, 0)) / speed
    best = np.clip(np.rint(nearest), 0, end)
    first = np.clip(np.ceil(nearest - half), 0, best)
    last = np.clip(np.floor(nearest + half), best, end)
    return first, last, np.hypot(*(offset + best[:, None] * velocity).T)


def _join(stretches: np.ndarray) -> np.ndarray:
    """On a straight line two ants are farthest apart at a step, so only steps can part them."""
    if not len(stretches):
        return stretches
    stretches = stretches[np.lexsort([stretches[key] for key in ("first_step", "b", "a")])]
    one, later = stretches[:-1], stretches[1:]
    follows = (one["a"] == later["a"]) & (one["b"] == later["b"])
    follows &= (one["last_step"] + 1 == later["first_step"]) & one["goes_on"] & later["starts_near"]
    starts = np.flatnonzero(np.r_[True, ~follows])
    lasts = np.r_[starts[1:], len(stretches)] - 1
    joined = stretches[starts]
    for name, (_, rule) in _FIELDS.items():
        if isinstance(rule, np.ufunc):
            joined[name] = rule.reduceat(stretches[name], starts)
        elif rule == -1:
            joined[name] = stretches[name][lasts]
    return joined
