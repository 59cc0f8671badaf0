"""A version's positions between its steps.

A tracker's positions are stored once. A version holds only its spans, which say which track each
ant is on in which frames.
"""

from datetime import datetime
from threading import Lock

import numpy as np
from cachetools import LRUCache, cached
from sqlalchemy.orm import Session

from app.analysis.dense import DenseTracks, Spans
from app.analysis.solution import Solution
from app.consensus import Consensus, Tracks
from app.services.results.versions import consensus_of
from app.storage.arrays import pack_arrays, unpack_arrays
from app.storage.references import reference_tracks
from app.storage.tables.runs import Version
from app.storage.tables.videos import ReferenceTracks

_COLUMNS = ("ant", "track", "first", "last", "confidence")
_KEPT_BYTES = 256 * 2**20


def pack_spans(solution: Solution, tracks_id: int | None) -> bytes:
    """`tracks_id` is the row of the tracks that the spans refer to."""
    if solution.spans is None:
        return pack_arrays()
    columns = {name: getattr(solution.spans, name) for name in _COLUMNS}
    unlisted = np.reshape(solution.unlisted, (-1, 4))
    return pack_arrays(**columns, tracks_id=np.array(tracks_id), unlisted=unlisted)


def dense_tracks_of(
    session: Session, version: Version, result: Consensus | None = None
) -> DenseTracks:
    """`result` is the version's consensus, if the caller has it already."""
    result, length = result or consensus_of(version), version.parameters["ant_length"]
    if version.spans is None:  # made by an earlier release, whose exports must not change
        return DenseTracks(result, length, trusts_lines=True)
    arrays = unpack_arrays(version.spans)
    if "tracks_id" not in arrays:
        return DenseTracks(result, length)
    tracks = _positions(session.get_one(ReferenceTracks, int(arrays["tracks_id"])))
    return DenseTracks(result, length, Spans(tracks, *(arrays[name] for name in _COLUMNS)))


_cache: LRUCache[tuple[int, datetime], Tracks] = LRUCache(
    _KEPT_BYTES, lambda tracks: tracks.positions.nbytes
)


@cached(_cache, lambda row: (row.id, row.created_at), Lock())
def _positions(row: ReferenceTracks) -> Tracks:
    tracks = reference_tracks(row)
    return Tracks(tracks.names, tracks.frames, tracks.positions)
