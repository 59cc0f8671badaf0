"""A video file's size and length, when each frame was filmed, and how fast the copy plays."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from pydantic import Field

from app.consensus.model import Floats
from app.schemas import Output

_USUAL_RATE = Fraction(30)
# A time lapse is no game at its own rate, and a browser drops frames of a high-speed film.
_SLOWEST, _FASTEST = Fraction(10), Fraction(60)
_TICK_SECONDS = 0.0011  # WebM and others round times to milliseconds
_PAUSE_SECONDS, _PAUSE_FRAMES = 1.0, 20


class Timing(NamedTuple):
    """`seconds` increases from 0. `is_guessed` says that the file's own times were of no use."""

    seconds: Floats
    fps: float
    is_variable: bool
    is_guessed: bool = False


def playback_rate(frames: int, mean: Fraction | None, declared: Fraction | None) -> Fraction:
    rate = mean or declared or _USUAL_RATE
    if declared and abs((frames - 1) / rate - (frames - 1) / declared) < _TICK_SECONDS:
        rate = declared
    return min(max(rate, _SLOWEST), _FASTEST).limit_denominator(1001)


def measure_timing(times: Sequence[float], declared: Fraction | None) -> Timing:
    """`times` are the decoded frames', NaN where one has none."""
    # AVI stores no times of its own, so frames that were coded out of order swap theirs.
    known = np.sort([time for time in times if not math.isnan(time)])
    numbers = np.arange(len(times))
    nominal = float(declared or _USUAL_RATE)
    if len(times) == 1:
        return Timing(np.zeros(1), nominal, is_variable=False, is_guessed=not len(known))
    seconds = _filled(np.array(times), known)
    if seconds is None:
        return Timing(numbers / nominal, nominal, is_variable=False, is_guessed=True)
    mean = (len(times) - 1) / float(seconds[-1])
    for fps in (nominal, mean):
        if np.abs(seconds - numbers / fps).max() < min(_TICK_SECONDS, 0.5 / fps):
            return Timing(numbers / fps, fps, is_variable=False)
    return Timing(seconds, mean, is_variable=True)


def join_clips(times: Sequence[float]) -> tuple[list[float], list[int]]:
    """Times in which each clip follows the one before, and the frames where the clock went back."""
    joined = np.array(times, float)
    known = np.flatnonzero(~np.isnan(joined))
    before, own, after = joined[known[:-2]], joined[known[1:-1]], joined[known[2:]]
    # One frame whose time does not lie between its neighbours' is damage, and starts no clip.
    is_stray = (before < after) & ((own < before) | (own > after))
    joined[known[1:-1][is_stray]] = np.nan
    known = np.flatnonzero(~np.isnan(joined))
    steps, gaps = np.diff(joined[known]), np.diff(known)
    is_back = steps < 0
    if is_back.all():
        return list(times), []
    usual = steps[~is_back].sum() / gaps[~is_back].sum()
    joined[known[1:]] += np.cumsum(np.where(is_back, usual * gaps - steps, 0))
    return joined.tolist(), known[1:][is_back].tolist()


def find_pauses(seconds: Floats) -> list[int]:
    """The frames that come after a wait far longer than the usual one."""
    steps = np.diff(seconds)
    if not len(steps):
        return []
    least = max(_PAUSE_SECONDS, _PAUSE_FRAMES * float(np.median(steps)))
    return [int(place) + 1 for place in np.flatnonzero(steps > least)]


def _filled(times: Floats, known: Floats) -> Floats | None:
    """Increasing times from 0, with missing and repeated ones spread between their neighbours."""
    values, firsts = np.unique(known, return_index=True)
    if len(values) < max(2, len(times) / 2):
        return None
    places = np.flatnonzero(~np.isnan(times))[firsts]
    numbers = np.arange(len(times))
    beyond = (numbers - numbers.clip(places[0], places[-1])) * np.median(np.diff(values))
    seconds: Floats = np.interp(numbers, places, values) + beyond
    return seconds - float(seconds[0])


class Measures(Output):
    """What decoding the whole file gave."""

    width: int = Field(description="After rotation.", examples=[960])
    height: int = Field(examples=[540])
    fps: float = Field(description="The mean rate.", examples=[29.97])
    frame_count: int = Field(examples=[10001])
    duration: float = Field(description="In seconds.", examples=[333.7])
    variable_rate: bool
    rotation: int = Field(description="Degrees clockwise by which the stored picture was turned.")
    rate_is_assumed: bool = Field(
        default=False, description="The file has no times, so `capture_fps` must give the rate."
    )
