"""Reads an uploaded file, which may be anything at all."""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import av
from av.container import InputContainer
from av.stream import Disposition

from app.errors import InvalidInput
from app.limits import MAX_FRAMES, MAX_PICTURE_SIDE, MAX_UPLOAD_PIXELS

# Only formats that hold their own pictures. Playlists and the like would open other files or URLs,
# which no protocol is allowed for either: the one file is handed over already open.
_OPTIONS = {
    "format_whitelist": "mov,avi,matroska,mpegts,mpeg,asf,flv,ogg,mxf,dv",
    "protocol_whitelist": "none",
    "max_pixels": str(MAX_UPLOAD_PIXELS),
}
_MP4_BOXES = (b"ftyp", b"mdat", b"moov", b"wide", b"free")
_CUT_OFF = "the file is cut off"
_SHORTFALL_SECONDS = 0.5


class PacketSummary(NamedTuple):
    """What the packets say, before any is decoded. `rate` is None if they have no times."""

    frames: int
    rate: Fraction | None
    declared_rate: Fraction | None
    pixel_shape: Fraction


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
            cause = "upload an MP4, MOV, AVI, WebM, MKV, MTS, MPG, WMV, FLV, OGV, MXF or DV file"
            raise InvalidInput(f"this is not a video file that can be read; {cause}") from None
        with container:
            yield container, _picture_stream(container)


def summarise_packets(path: Path) -> PacketSummary:
    """Refuses a file that holds less than its header promises."""
    with open_video(path) as (container, stream):
        frames, first, last, end = 0, None, None, 0.0
        try:
            for packet in container.demux():
                time = packet.dts if packet.pts is None else packet.pts
                if time is not None and packet.time_base:
                    end = max(end, float((time + (packet.duration or 0)) * packet.time_base))
                if packet.stream is stream and packet.size:
                    frames += 1
                    if time is not None:
                        first = time if first is None else min(first, time)
                        last = time if last is None else max(last, time)
        except (av.FFmpegError, OSError, IndexError):
            raise InvalidInput(f"{_CUT_OFF} or damaged after frame {frames:,}") from None
        if frames > MAX_FRAMES:
            raise InvalidInput(f"the file has over {MAX_FRAMES:,} frames")
        span = ((last or 0) - (first or 0)) * (stream.time_base or Fraction(0))
        _check_whole(container, stream, path.stat().st_size, frames, end)
        rate = (frames - 1) / span if span else None
        return PacketSummary(
            frames, rate, stream.guessed_rate, stream.sample_aspect_ratio or Fraction(1)
        )


def decode(container: InputContainer, stream: av.VideoStream) -> Iterator[av.VideoFrame]:
    """Every frame in order. A damaged one ends it, since skipping it would renumber the rest."""
    stream.codec_context.options = {"max_pixels": _OPTIONS["max_pixels"]}
    count, size = 0, None
    try:
        for frame in container.decode(stream):
            size = size or (frame.width, frame.height)
            if size != (frame.width, frame.height):
                raise InvalidInput(f"the picture changes its size at frame {count:,}")
            yield frame
            count += 1
    except (av.FFmpegError, OSError) as error:
        cause = f"frame {count:,} cannot be decoded ({error.strerror})"
        raise InvalidInput(f"{_CUT_OFF} or damaged: {cause}") from None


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
