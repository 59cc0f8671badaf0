"""Makes a video's ant list from tracks."""

import numpy as np
from pydantic import ValidationError

from app.consensus import Tracks
from app.errors import InvalidInput
from app.formats.source import quoted
from app.services.videos.geometry import Geometry
from app.services.videos.schemas import NewAnt
from app.wording import cause_of


def ants_in(tracks: Tracks, geometry: Geometry, ant_length: float, *, joins: bool) -> list[NewAnt]:
    """Each starts at the first step where it is in the picture.

    A tracker gives a new name to an ant that it has lost. With `joins`, its tracks are first joined
    as `flow` joins them, so that a later piece or a false track makes no ant.
    """
    if joins:
        from app.consensus.tracklets import as_joined  # the solver slows the API's start

        tracks = as_joined(tracks, ant_length)
    part = geometry.part
    inside = (tracks.positions >= 0) & (tracks.positions <= (geometry.width, geometry.height))
    seen = inside.all(axis=2) & (tracks.frames >= part.start) & (tracks.frames < part.stop)
    is_step, ants = np.isin(tracks.frames, geometry.steps), []
    for index, name in enumerate(tracks.names):
        if seen[index].any():
            first = (seen[index] * (1 + is_step)).argmax()
            x, y = tracks.positions[index, first].tolist()
            ants.append(_new_ant(name, int(tracks.frames[first]), x, y))
    return ants


def _new_ant(name: str, frame: int, x: float, y: float) -> NewAnt:
    try:
        return NewAnt(name=name, frame=frame, x=x, y=y)
    except ValidationError as error:
        cause = cause_of(error.errors()[0])
        raise InvalidInput(f"{quoted(name)} cannot be an ant's name: {cause}") from None
