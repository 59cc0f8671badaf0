"""Decodes a file once: measures it, and writes its playable copy and its first frame."""

import math
from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from app.consensus.model import Floats
from app.errors import InvalidInput
from app.formats.video.decoding import PacketSummary, decode, open_video, summarise_packets
from app.formats.video.encoding import open_mp4
from app.formats.video.measures import Measures, Timing, measure_timing, playback_rate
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
        pictures = Pictures(first)
        pictures.still(first).save(still, "JPEG", quality=_STILL_QUALITY)
        with open_mp4(copy, pictures.copy_size, rate) as add:
            for number, frame in enumerate(chain([first], frames)):
                times.append(math.nan if frame.pts is None else frame.time)
                if frame.is_corrupt:
                    damaged.append(number)
                add(pictures.for_copy(frame))
                report(number / max(packets.frames, len(times)))
    timing = measure_timing(times, packets.declared_rate)
    measures = Measures(
        width=pictures.size[0],
        height=pictures.size[1],
        fps=timing.fps,
        frame_count=len(times),
        duration=len(times) / timing.fps,
        variable_rate=timing.is_variable,
        rotation=pictures.rotation,
    )
    width, height = pictures.copy_size
    playback = {"fps": float(rate), "width": width, "height": height}
    return Transcoded(measures, timing.seconds, playback, list(_warnings(packets, timing, damaged)))


def _warnings(packets: PacketSummary, timing: Timing, damaged: list[int]) -> Iterator[str]:
    if damaged:
        yield f"the picture is damaged in {len(damaged):,} of the frames, first in {damaged[0]:,}"
    if timing.is_guessed:
        yield f"the file gives its frames no times, so {timing.fps:.6g} fps is assumed"
    if packets.pixel_shape != 1:
        yield (
            f"the file's pixels are not square, but {float(packets.pixel_shape):.3g} times as wide "
            "as high; positions count the stored pixels, so distances differ by direction"
        )
