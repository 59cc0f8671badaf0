"""Decodes a file once: measures it, and writes its playable copy and its first frame."""

import math
from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from app.consensus.model import Floats
from app.errors import InvalidInput
from app.formats.video.decoding import (
    PacketSummary,
    decode,
    open_video,
    summarise_packets,
    used_bits,
)
from app.formats.video.encoding import open_mp4
from app.formats.video.levels import FULL_BITS
from app.formats.video.measures import (
    Measures,
    Timing,
    find_pauses,
    join_clips,
    measure_timing,
    playback_rate,
)
from app.formats.video.pictures import Pictures

_STILL_QUALITY = 92


@dataclass(frozen=True, eq=False)
class Transcoded:
    """`playback` is the copy's rate and size."""

    measures: Measures
    seconds: Floats
    playback: dict[str, float]
    warnings: list[str]


def transcode(source: Path, copy: Path, still: Path, report: Callable[[float], None]) -> Transcoded:
    """The copy has exactly one picture for each frame. `report` is told the share that is done."""
    packets = summarise_packets(source)
    rate = playback_rate(packets.frames, packets.rate, packets.declared_rate)
    times, damaged = array("d"), []
    with open_video(source) as (container, stream):
        frames = decode(container, stream)
        first = next(frames, None)
        if first is None:
            raise InvalidInput("the file holds no frame that can be decoded")
        pictures, bits = Pictures(first), used_bits(source, first)
        pictures.still(first).save(still, "JPEG", quality=_STILL_QUALITY)
        with open_mp4(copy, pictures.copy_size, rate) as add:
            for number, frame in enumerate(chain([first], frames)):
                times.append(math.nan if frame.pts is None or packets.is_bare else frame.time)
                if frame.is_corrupt:
                    damaged.append(number)
                add(pictures.for_copy(frame))
                report(number / max(packets.frames, len(times)))
    joined, restarts = join_clips(times) if packets.clock_restarts else (times, [])
    timing = measure_timing(joined, packets.declared_rate)
    measures = Measures(
        width=pictures.size[0],
        height=pictures.size[1],
        fps=timing.fps,
        frame_count=len(times),
        duration=len(times) / timing.fps,
        variable_rate=timing.is_variable,
        rotation=pictures.rotation,
        rate_is_assumed=timing.is_guessed,
    )
    width, height = pictures.copy_size
    playback = {"fps": float(rate), "width": width, "height": height}
    warnings = [*_picture_warnings(packets, damaged, bits), *_time_warnings(timing, restarts)]
    return Transcoded(measures, timing.seconds, playback, warnings)


def _time_warnings(timing: Timing, restarts: list[int]) -> Iterator[str]:
    if timing.is_guessed:
        yield (
            f"the file gives its frames no times, so {timing.fps:.6g} fps is assumed; give the "
            "real rate as the capture rate (capture_fps), or times and speeds may be wrong"
        )
    if restarts:
        yield (
            f"the file's clock restarts at {_first_of(restarts)}, as where clips were joined; "
            "each clip is timed to follow the one before, so a pause between them is not counted"
        )
    if pauses := find_pauses(timing.seconds):
        wait = timing.seconds[pauses[0]] - timing.seconds[pauses[0] - 1]
        yield (
            f"the file's clock jumps {wait:,.1f} s ahead at {_first_of(pauses)}, which counts as "
            "time that passed; if clips with different clocks were joined there, give the capture "
            "rate (capture_fps)"
        )


def _first_of(frames: list[int]) -> str:
    return f"frame {frames[0]:,}" + (f" and {len(frames) - 1:,} more" if frames[1:] else "")


def _picture_warnings(packets: PacketSummary, damaged: list[int], bits: int) -> Iterator[str]:
    if damaged:
        yield f"the picture is damaged in {len(damaged):,} of the frames, first in {damaged[0]:,}"
    if bits < FULL_BITS:
        yield (
            f"the picture's values use only 1/{2 ** (FULL_BITS - bits)} of the file's range, as "
            f"when {bits} bits are stored in {FULL_BITS}, so they were stretched to fill it"
        )
    if packets.pixel_shape != 1:
        yield (
            f"the file's pixels are not square, but {float(packets.pixel_shape):.3g} times as wide "
            "as high; positions count the stored pixels, so distances differ by direction"
        )
