"""Reads an uploaded file, which may be anything at all."""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import av
from av.container import InputContainer
from av.stream import Disposition

from app.errors import InvalidInput
from app.formats.video.levels import (
    FULL_BITS,
    count_used_bits,
    may_have_unused_bits,
    replace_colour_tags,
    stretcher,
)
from app.formats.video.pictures import filter_graph, run_filters
from app.limits import MAX_FRAMES, MAX_PICTURE_SIDE, MAX_UPLOAD_PIXELS

_BARE_STREAMS = ("h264", "hevc", "m4v", "mpegvideo")
# Only formats that hold their own pictures. Playlists and the like would open other files or URLs,
# which no protocol is allowed for either: the one file is handed over already open.
_OPTIONS = {
    "format_whitelist": "mov,avi,matroska,mpegts,mpeg,asf,flv,ogg,mxf,dv,"
    + ",".join(_BARE_STREAMS),
    "protocol_whitelist": "none",
    "max_pixels": str(MAX_UPLOAD_PIXELS),
    "correct_ts_overflow": "0",  # or a clock that goes back by over a minute seems 26 hours ahead
}
_MP4_BOXES = (b"ftyp", b"mdat", b"moov", b"wide", b"free")
_KINDS = "MP4, MOV, AVI, WebM, MKV, MTS, MPG, WMV, FLV, OGV, MXF, DV, H.264 or H.265"
_CUT_OFF = "the file is cut off"
_SHORTFALL_SECONDS = 0.5
_SAMPLES, _FRAMES_AT_EACH_END = 32, 25


class PacketSummary(NamedTuple):
    """What the packets say, before any is decoded. `rate` is None if they have no times."""

    frames: int
    rate: Fraction | None
    declared_rate: Fraction | None
    pixel_shape: Fraction
    is_bare: bool
    clock_restarts: bool


@contextmanager
def open_video(path: Path) -> Iterator[tuple[InputContainer, av.VideoStream]]:
    with path.open("rb") as file:
        is_mp4 = file.read(8)[4:] in _MP4_BOXES
        file.seek(0)
        try:
            container = av.open(file, "r", options=_OPTIONS, metadata_errors="ignore")
        except (av.FFmpegError, OSError):
            if is_mp4:
                cause = "its index is missing or damaged, as when recording or copying is stopped"
                raise InvalidInput(f"{_CUT_OFF} or broken: {cause}") from None
            cause = f"upload an {_KINDS} file"
            raise InvalidInput(f"this is not a video file that can be read; {cause}") from None
        with container:
            yield container, _picture_stream(container)


def summarise_packets(path: Path) -> PacketSummary:
    """Refuses a file that holds less than its header promises."""
    with open_video(path) as (container, stream):
        frames, end, clock = 0, 0.0, _PacketClock()
        try:
            for packet in container.demux():
                time = packet.dts if packet.pts is None else packet.pts
                if time is not None and packet.time_base:
                    end = max(end, float((time + (packet.duration or 0)) * packet.time_base))
                if packet.stream is stream and (packet.size or _is_repeat(packet)):
                    frames += 1
                    clock.add(time, packet.dts)
        except (av.FFmpegError, OSError, IndexError):
            raise InvalidInput(f"{_CUT_OFF} or damaged after frame {frames:,}") from None
        if frames > MAX_FRAMES:
            raise InvalidInput(f"the file has over {MAX_FRAMES:,} frames")
        _check_whole(container, stream, path.stat().st_size, frames, end)
        is_bare = container.format.name in _BARE_STREAMS
        span = clock.ticks * (stream.time_base or Fraction(0))
        return PacketSummary(
            frames=frames,
            rate=(frames - 1 - clock.restarts) / span if span and not is_bare else None,
            declared_rate=stream.codec_context.framerate if is_bare else stream.guessed_rate,
            pixel_shape=stream.sample_aspect_ratio or Fraction(1),
            is_bare=is_bare,
            clock_restarts=clock.restarts > 0,
        )


class _PacketClock:
    """Adds up the time that packets span, clip by clip. A clip ends where decoding times fall."""

    def __init__(self) -> None:
        self.restarts = self._earlier_ticks = 0
        self._range: tuple[int, int] | None = None
        self._dts: int | None = None

    @property
    def ticks(self) -> int:
        first, last = self._range or (0, 0)
        return self._earlier_ticks + last - first

    def add(self, time: int | None, dts: int | None) -> None:
        if dts is not None:
            if self._dts is not None and dts < self._dts:
                self.restarts, self._earlier_ticks = self.restarts + 1, self.ticks
                self._range = None
            self._dts = dts
        if time is not None:
            first, last = self._range or (time, time)
            self._range = min(first, time), max(last, time)


def decode(container: InputContainer, stream: av.VideoStream) -> Iterator[av.VideoFrame]:
    """Every frame in order, fit to convert to any format, and with unused bits stretched.

    A damaged one ends it, since skipping it would renumber the rest.
    """
    count, size, stretch = 0, None, None
    try:
        for frame in _frames(container, stream):
            if size is None:
                size = (frame.width, frame.height)
                bits = used_bits(Path(container.name), frame)
                stretch = stretcher(frame, bits) if bits < FULL_BITS else None
            if size != (frame.width, frame.height):
                raise InvalidInput(f"the picture changes its size at frame {count:,}")
            yield stretch(frame) if stretch else frame
            count += 1
    except (av.FFmpegError, OSError) as error:
        cause = f"frame {count:,} cannot be decoded ({error.strerror})"
        raise InvalidInput(f"{_CUT_OFF} or damaged: {cause}") from None


def used_bits(path: Path, frame: av.VideoFrame) -> int:
    """How many of 16 bits the file's values use, judged from frames all through it.

    `frame` is any of its frames; that of an ordinary video gives 16 at once.
    """
    if not may_have_unused_bits(frame):
        return FULL_BITS
    with open_video(path) as (container, stream):
        return count_used_bits(_sampled_frames(container, stream))


def _sampled_frames(container: InputContainer, stream: av.VideoStream) -> Iterator[av.VideoFrame]:
    with suppress(av.FFmpegError, OSError):  # damage is reported when its frame's turn comes
        yield from islice(_frames(container, stream), _FRAMES_AT_EACH_END)
        for place in range(1, _SAMPLES + 1) if container.duration else ():
            offset = (container.duration or 0) * place // _SAMPLES
            container.seek((container.start_time or 0) + offset)
            count = _FRAMES_AT_EACH_END if place == _SAMPLES else 1
            yield from islice(_frames(container, stream), count)


def _frames(container: InputContainer, stream: av.VideoStream) -> Iterator[av.VideoFrame]:
    """The decoder's frames, and a copy of the one before for each packet that repeats it."""
    if not stream.codec_context.is_open:
        stream.codec_context.options = {"max_pixels": _OPTIONS["max_pixels"]}
    repeats: deque[int | None] = deque()  # their times; the decoder may still hold earlier frames
    last = None
    for packet in container.demux(stream):
        if _is_repeat(packet):
            repeats.append(packet.pts)
            continue
        try:
            frames = stream.decode(packet)
        except av.InvalidDataError:
            # A bare stream may begin anywhere. Its first frame is the first that can be shown.
            if last is None and container.format.name in _BARE_STREAMS:
                continue
            raise
        for frame in frames:
            while repeats and (repeats[0] is None or frame.pts is None or repeats[0] < frame.pts):
                yield from _repeated(last, repeats.popleft())
            replace_colour_tags(frame)
            last = frame
            yield frame
    for time in repeats:
        yield from _repeated(last, time)


def _is_repeat(packet: "av.Packet[Any]") -> bool:
    """An empty packet means "the same picture". The one that ends a stream has no buffer."""
    return not packet.size and bool(packet.buffer_ptr)


def _repeated(frame: av.VideoFrame | None, time: int | None) -> Iterator[av.VideoFrame]:
    if frame is not None:
        copy = run_filters(filter_graph(frame, []), frame)
        copy.pts = time
        yield copy


def _picture_stream(container: InputContainer) -> av.VideoStream:
    streams = [s for s in container.streams.video if not s.disposition & Disposition.attached_pic]
    if not streams:
        raise InvalidInput("the file holds no moving picture")
    readable = [stream for stream in streams if stream.codec_context is not None]
    if not readable:
        raise InvalidInput("the file's codec is unknown; save it as H.264 or another common one")
    stream = max(readable, key=lambda stream: stream.width * stream.height)
    width, height = stream.width, stream.height
    if width * height > MAX_UPLOAD_PIXELS or max(width, height) > MAX_PICTURE_SIDE:
        limit = f"{MAX_UPLOAD_PIXELS:,} pixels, and {MAX_PICTURE_SIDE:,} a side"
        raise InvalidInput(f"its picture of {width}x{height} is over the limit of {limit}")
    return stream


def _check_whole(
    container: InputContainer, stream: av.VideoStream, size: int, frames: int, end: float
) -> None:
    """Each container has its own way to say how much it should hold."""
    name, is_cut = container.format.name, False
    if name.startswith("mov"):
        is_cut = any(entry.pos + entry.size > size for entry in stream.index_entries)
    elif name == "avi":
        # Its frame count includes those that the camera dropped, so times are compared.
        is_cut = end < (stream.frames - 1.5) * float(stream.time_base or 0)
    elif name.startswith("matroska") and container.duration:
        slack = max(_SHORTFALL_SECONDS, 2 * end / max(frames, 1))
        is_cut = end < container.duration / av.time_base - slack
    if is_cut:
        cause = f"it ends after {frames:,} frames, though its header promises more"
        raise InvalidInput(f"{_CUT_OFF}: {cause}; copy it again")
