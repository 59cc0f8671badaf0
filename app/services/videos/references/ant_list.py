"""Makes a video's ant list from tracks."""

from collections.abc import Iterator

import numpy as np
from pydantic import ValidationError

from app.consensus import Tracks
from app.errors import InvalidInput
from app.formats.source import quoted
from app.services.videos.geometry import Geometry
from app.services.videos.schemas import NewAnt
from app.wording import cause_of

_SAME_ANT_LENGTHS = 2.0


def ants_in(tracks: Tracks, geometry: Geometry, ant_length: float, *, joins: bool) -> list[NewAnt]:
    """Each starts at the first step where it is in the picture.

    A tracker gives a new name to an ant that it has lost. With `joins`, a track that begins near
    where an earlier one ended is therefore no new ant.
    """
    part = geometry.part
    inside = (tracks.positions >= 0) & (tracks.positions <= (geometry.width, geometry.height))
    seen = inside.all(axis=2) & (tracks.frames >= part.start) & (tracks.frames < part.stop)
    repeats = set(_continuations(tracks, _SAME_ANT_LENGTHS * ant_length)) if joins else set()
    is_step, ants = np.isin(tracks.frames, geometry.steps), []
    for index, name in enumerate(tracks.names):
        if index not in repeats and seen[index].any():
            first = (seen[index] * (1 + is_step)).argmax()
            x, y = tracks.positions[index, first].tolist()
            ants.append(_new_ant(name, int(tracks.frames[first]), x, y))
    return ants


def _continuations(tracks: Tracks, reach: float) -> Iterator[int]:
    known = np.isfinite(tracks.positions[..., 0])
    first, last = known.argmax(axis=1), known.shape[1] - 1 - known[:, ::-1].argmax(axis=1)
    ends = tracks.positions[np.arange(len(known)), last]
    is_loose = known.sum(axis=1) > 0
    for index in np.argsort(first, kind="stable"):
        ended = np.flatnonzero(is_loose & (last < first[index]))
        distances = np.linalg.norm(ends[ended] - tracks.positions[index, first[index]], axis=1)
        if len(ended) and distances.min() <= reach:
            is_loose[ended[distances.argmin()]] = False
            yield int(index)


def _new_ant(name: str, frame: int, x: float, y: float) -> NewAnt:
    try:
        return NewAnt(name=name, frame=frame, x=x, y=y)
    except ValidationError as error:
        cause = cause_of(error.errors()[0])
        raise InvalidInput(f"{quoted(name)} cannot be an ant's name: {cause}") from None
