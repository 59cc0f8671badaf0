"""Reads a consensus CSV back with its confidence and times, or any other tracks file."""

from typing import NamedTuple

import numpy as np

from app.consensus.model import Consensus, Floats, Ints, Tracks
from app.formats.absence import without_placeholders
from app.formats.columns import Kind, ParsedTable
from app.formats.source import Source
from app.formats.table import read_table
from app.formats.trackers import is_tidy, read_tracker
from app.formats.tracks import TRACK_COLUMNS, tracks_from_rows

_OPTIONAL = {"confidence": Kind.NUMBER, "time_s": Kind.NUMBER}


class FiledResult(NamedTuple):
    """`times` has the seconds of each of the result's frames."""

    consensus: Consensus
    times: Floats | None


def read_result(source: Source) -> FiledResult:
    if not is_tidy(source):
        return FiledResult(_unrated(read_tracker(source)), None)
    table = read_table(source, TRACK_COLUMNS | _OPTIONAL, optional=_OPTIONAL)
    ant, frame = table.integers("ant"), table.integers("frame")
    tracks = tracks_from_rows(table, table.texts["ant"], ant, frame, table.points())
    step = tracks.frames.searchsorted(frame)
    # What has a confidence column is our own result, in which 0,0 is a position.
    result = _unrated(
        tracks if "confidence" in table.values else without_placeholders(source, tracks)
    )
    if (given := table.values.get("confidence")) is not None:
        if (outside := (given < 0) | (given > 1)).any():
            raise source.error("confidence must be from 0 to 1", table.lines[outside.argmax()])
        result.confidence[ant, step] = given
    return FiledResult(result, _times(table, step))


def _unrated(tracks: Tracks) -> Consensus:
    shape = tracks.positions.shape[:2]
    confidence, support = np.full(shape, np.nan), np.zeros(shape, np.int64)
    return Consensus(tracks.names, tracks.frames, tracks.positions, confidence, support)


def _times(table: ParsedTable, step: Ints) -> Floats | None:
    given = table.values.get("time_s")
    if given is None or np.isnan(given).all():
        return None
    times = np.full(step.max() + 1, np.nan)
    np.fmax.at(times, step, given)
    wrong = ~(np.abs(times) < 1e12) | np.r_[False, np.diff(times) < 1e-7]
    if wrong.any():
        cause = "time_s must be given for every frame, and rise from one frame to the next"
        raise table.source.error(cause, table.lines[wrong[step].argmax()])
    return times
