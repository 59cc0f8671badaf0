"""Makes decoded frames fit to convert: replaces rare colour tags, and stretches unused bits."""

from collections.abc import Callable, Iterable
from functools import partial

import av
import numpy as np

from app.formats.video.pictures import filter_graph, run_filters

FULL_BITS = 16
_FEWEST_BITS, _MOST_BITS = 8, 14
# Colour tags, as ITU-T H.273 numbers them.
_BT709, _UNSPECIFIED, _BT2020 = 1, 2, 9
_CONVERTIBLE_MATRICES = {0, _BT709, _UNSPECIFIED, 4, 5, 6, 7, _BT2020}
_NEAR_BT2020 = {10, 14}


def replace_colour_tags(frame: av.VideoFrame) -> None:
    """FFmpeg refuses to convert frames with rare tags. We never change a curve or the primaries."""
    frame.color_trc = frame.color_primaries = _UNSPECIFIED
    if frame.colorspace not in _CONVERTIBLE_MATRICES:
        frame.colorspace = _BT2020 if frame.colorspace in _NEAR_BT2020 else _BT709


def may_have_unused_bits(frame: av.VideoFrame) -> bool:
    """Scientific cameras write deep grey or RGB. YUV of under 16 bits is ordinary footage."""
    bits = frame.format.components[0].bits
    if frame.format.is_bayer:
        return "16" in frame.format.name
    return bits == FULL_BITS if _planar_format(frame) == "yuv444p16le" else 8 < bits <= FULL_BITS


def count_used_bits(frames: Iterable[av.VideoFrame]) -> int:
    """How many of 16 bits the brightest value needs; 16 unless at least two are never used."""
    bits = 0
    for frame in frames:
        bits = max(bits, _peaks(frame)[0].bit_length())
        if bits > _MOST_BITS:
            return FULL_BITS
    return max(bits, _FEWEST_BITS) if bits else FULL_BITS


def stretcher(first: av.VideoFrame, bits: int) -> Callable[[av.VideoFrame], av.VideoFrame]:
    """A function that scales frames' values from `bits` bits to 16."""
    # Chroma is centred either in the used bits, like the luma, or in all 16.
    channels = "c0" if _peaks(first)[1] >> bits else "c0 c1 c2"
    table = ":".join(f"{name}=val*{2 ** (FULL_BITS - bits)}" for name in channels.split())
    return partial(
        run_filters, filter_graph(first, [("format", _planar_format(first)), ("lut", table)])
    )


def _planar_format(frame: av.VideoFrame) -> str:
    if frame.format.is_rgb:
        return "gbrp16le"
    return "gray16le" if len(frame.format.components) < 3 else "yuv444p16le"


def _peaks(frame: av.VideoFrame) -> tuple[int, int]:
    """The greatest brightness and the greatest chroma, in 16 bits."""
    planar = run_filters(filter_graph(frame, [("format", _planar_format(frame))]), frame)
    peaks = [
        int(np.frombuffer(bytes(plane), "<u2").reshape(plane.height, -1)[:, : plane.width].max())
        for plane in planar.planes
    ]
    return (max(peaks), 0) if frame.format.is_rgb else (peaks[0], max(peaks[1:], default=0))
