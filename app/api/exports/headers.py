"""How a download is named, described and sent."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from urllib.parse import quote

from app.analysis.recording import Recording

_CHUNK_CHARACTERS = 256 * 1024  # each chunk costs a hop between threads
_LONGEST_STEM = 40  # characters, of up to four bytes each; file systems allow 255 bytes


def download_headers(
    video_name: str, version: int | None, recording: Recording, ending: str, *, inline: bool = False
) -> dict[str, str]:
    """A CSV has no place for the picture's size and rate, so its name and a header state them."""
    parts = [f"v{version}"] if version else []
    if recording.fps:
        parts += [f"{recording.width}x{recording.height}", f"{recording.fps:.5g}fps"]
    tail = "_".join([*parts, ending])
    plain = unicodedata.normalize("NFKD", video_name).encode("ascii", "ignore").decode()
    fallback, full = (f"{file_stem(name)}_{tail}" for name in (plain, video_name))
    names = f"filename=\"{fallback}\"; filename*=UTF-8''{quote(full, safe='')}"
    facts = [f"{name}={value}" for name, value in recording.facts().items() if value is not None]
    return {
        "Content-Disposition": f"{'inline' if inline else 'attachment'}; {names}",
        "AngryAnts-Video": ", ".join(facts),
        "X-Content-Type-Options": "nosniff",
    }


def chunks(pieces: Iterable[str]) -> Iterator[bytes]:
    held: list[str] = []
    size = 0
    for piece in pieces:
        held.append(piece)
        size += len(piece)
        if size >= _CHUNK_CHARACTERS:
            yield "".join(held).encode()
            held, size = [], 0
    yield "".join(held).encode()


def file_stem(name: str) -> str:
    return "-".join(re.findall(r"[^\W_]+", name))[:_LONGEST_STEM].rstrip("-") or "video"
