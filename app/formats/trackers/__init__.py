"""Reads tracks as automated trackers write them, and recognises which one wrote a file."""

from collections.abc import Callable, Sequence
from itertools import islice, product
from typing import NamedTuple

from app.consensus.model import Tracks
from app.formats.rows import CsvRows
from app.formats.source import Source, quoted
from app.formats.table import TITLE_ROWS, column_names
from app.formats.trackers import deeplabcut, idtrackerai, motchallenge, sleap
from app.formats.tracks import TRACK_COLUMNS, read_tracks


class Format(NamedTuple):
    """`recognises` is given one row, trimmed and in lower case."""

    name: str
    recognises: Callable[[Sequence[str]], bool]
    read: Callable[[Source], Tracks]


_BY_HEADER = (
    Format("tidy", lambda names: TRACK_COLUMNS.keys() <= set(names), read_tracks),
    Format("deeplabcut", deeplabcut.recognises, deeplabcut.read),
    Format("sleap", sleap.recognises, sleap.read),
    Format("idtrackerai", idtrackerai.recognises, idtrackerai.read),
    Format("motchallenge", motchallenge.is_header, motchallenge.read),
)
_FAILING_THAT = (
    # Three of its names are enough, so that the reader can say which one is missing.
    Format("tidy", lambda names: len(TRACK_COLUMNS.keys() & names) >= 3, read_tracks),
    Format("motchallenge", motchallenge.recognises, motchallenge.read),
)


def read_tracker(source: Source) -> Tracks:
    """Frames and pixels count from 0, whatever the file's own base."""
    return recognise(source).read(source)


def recognise(source: Source) -> Format:
    top = list(islice(CsvRows(source), TITLE_ROWS))
    rows = [column_names(cells) for _, cells in top]
    for formats in (_BY_HEADER, _FAILING_THAT):
        for names, candidate in product(rows, formats):
            if candidate.recognises(names):
                return candidate
    if not top:
        raise source.error("the file is empty")
    line, cells = top[0]
    start = ", ".join(map(quoted, cells[:8]))
    raise source.error(
        "this is no MOTChallenge file, no CSV of SLEAP, DeepLabCut or idtracker.ai, and has not "
        f"the columns {', '.join(TRACK_COLUMNS)}; it starts with {start}",
        line,
    )
