"""What is drawn for a question. Arrays are left as they are, for orjson."""

from typing import Any

import numpy as np
from sqlalchemy.orm import Session

from app.consensus.model import Ints
from app.services.campaigns.checking.questions import Question
from app.services.results.between_steps import dense_tracks_of
from app.services.videos.geometry import Geometry
from app.storage.tables.runs import Version
from app.storage.tables.videos import Video

_STEPS_BEYOND = 5  # the person may look on until the ants are clearly apart
_MOST_FRAMES = 1_000
_MOST_NEIGHBOURS = 12


def question_scene(
    session: Session, video: Video, version: Version | None, question: Question
) -> dict[str, Any]:
    """The question, with the `tracks` of its ant and of those that come nearest to it."""
    start, frames = question.start, _frames(Geometry.of(video).steps, question)
    scene = {"kind": question.kind, "start": start._asdict(), "until": question.until}
    if version is None:
        return scene | {"frames": frames, "tracks": []}
    dense = dense_tracks_of(session, version)
    positions = dense.at(frames).positions
    own = positions[dense.names.index(start.ant)]
    apart = np.linalg.norm(positions - np.where(np.isnan(own), (start.x, start.y), own), axis=2)
    nearest = np.fmin.reduce(apart, axis=1, initial=np.inf).argsort()[: _MOST_NEIGHBOURS + 1]
    tracks = [{"ant": dense.names[row], "points": positions[row].round(1)} for row in nearest]
    return scene | {"frames": frames, "tracks": tracks}


def _frames(steps: Ints, question: Question) -> Ints:
    first = question.start.frame
    end = steps.searchsorted(question.until, "right") + _STEPS_BEYOND
    shown = steps[steps.searchsorted(first) : end]
    last = int(shown[-1])
    return np.union1d(shown, np.arange(first, last, 1 + (last - first) // _MOST_FRAMES))
