"""Reads tracks as automated trackers write them, and recognises which one wrote a file."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice, product
from typing import NamedTuple

from app.consensus.model import Tracks
from app.consensus.steps import natural_order
from app.formats.absence import without_placeholders
from app.formats.alignment import Alignment, aligned_tracks
from app.formats.cells import Spellings
from app.formats.rows import CsvRows
from app.formats.source import HDF5_SIGNATURE, Source, quoted
from app.formats.table import TITLE_ROWS, column_names
from app.formats.trackers import archives, deeplabcut, idtrackerai, motchallenge, sleap, trex
from app.formats.tracks import TRACK_COLUMNS, TrackerFile, read_tracks, with_suspicion


class TextFormat(NamedTuple):
    """`recognises` is given one row, trimmed and in lower case."""

    name: str
    recognises: Callable[[Sequence[str]], bool]
    read: Callable[[Source], Tracks | TrackerFile]


_BY_HEADER = (
    TextFormat("tidy", lambda names: TRACK_COLUMNS.keys() <= set(names), read_tracks),
    TextFormat("deeplabcut", deeplabcut.recognises, deeplabcut.read),
    TextFormat("sleap", sleap.recognises, sleap.read),
    TextFormat("idtrackerai", idtrackerai.recognises, idtrackerai.read),
    TextFormat("motchallenge", motchallenge.is_header, motchallenge.read),
    TextFormat("idtrackerai", idtrackerai.is_tidy, idtrackerai.read_tidy),
    TextFormat("trex", trex.recognises, trex.read_csv),
)
_FAILING_THAT = (
    # Three of its names are enough, so that the reader can say which one is missing.
    TextFormat("tidy", lambda names: len(TRACK_COLUMNS.keys() & names) >= 3, read_tracks),
    TextFormat("motchallenge", motchallenge.recognises, motchallenge.read),
)
_NO_POSITIONS = "this NumPy archive has no frame, X and Y, as TRex's tracks have"


def read_tracker(source: Source) -> Tracks:
    """Frames and pixels count from 0, whatever the file's own base."""
    return aligned_tracks(source, read_tracker_files([source]), Alignment())


def read_tracker_files(sources: Sequence[Source], *, exact: bool = False) -> TrackerFile:
    """One file of any tracker, or several of TRex's, which may be zipped.

    With `exact`, 0,0 is a position like any other, as it is in a stored version's tracker.
    """
    sources = [member for source in sources for member in archives.unpacked(source)]
    sources.sort(key=lambda source: natural_order(source.name))
    files: dict[Source, TrackerFile] = {}
    for source in sources:
        if (file := _read_one(source)) is None:
            source.warn(f"{_NO_POSITIONS}, and was left out")
        elif file.format != "trex" and len(sources) > 1:
            cause = f"this is in {file.format} format, and only TRex's files are read together"
            raise source.error(f"{cause}; give one file")
        else:
            files[source] = file
    if not files:
        raise sources[0].error(_NO_POSITIONS)
    source, file = next(iter(files.items()))
    file = trex.join(files) if len(files) > 1 else file
    tracks = file.tracks if exact else without_placeholders(source, file.tracks)
    if exact and file.format == "tidy":
        tracks = with_suspicion(source, tracks)
    names = tuple(map(Spellings(source.known_names), tracks.names))
    return file._replace(tracks=replace(tracks, names=names))


def _read_one(source: Source) -> TrackerFile | None:
    if source.data.startswith(HDF5_SIGNATURE):
        from app.formats.trackers.hdf5_process import read_in_process  # its child imports this

        return read_in_process(source)
    if archives.is_npz(source):
        return trex.read_npz(source)
    format_ = recognise(source)
    content = format_.read(source)
    return content if isinstance(content, TrackerFile) else TrackerFile(format_.name, content)


def is_tidy(source: Source) -> bool:
    return not source.is_binary and recognise(source).name == "tidy"


def recognise(source: Source) -> TextFormat:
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
        "this is no MOTChallenge file, no CSV of SLEAP, DeepLabCut, idtracker.ai or TRex, and has "
        f"not the columns {', '.join(TRACK_COLUMNS)}; it starts with {start}",
        line,
    )
