"""What the viewer draws. Arrays are left as they are, for orjson, which writes NaN as null."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from app.analysis.every_frame import frames_to_show
from app.consensus.steps import latest_clicks, natural_order
from app.services.results.between_steps import dense_tracks_of
from app.services.results.versions import consensus_of
from app.services.videos.pins import PinOut, list_pins
from app.storage.plays import IS_ACCEPTED, unpack_points, within_budget
from app.storage.tables.runs import Version
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Ant, Video

_MOST_PLAYS = 2_000  # the newest; a picture with more shows nothing more
_MOST_PLAY_POINTS = 200_000
_MOST_TRACK_POINTS = 200_000
_POINTS_A_WINDOW = 20_000


def ant_names(session: Session, video_id: int, versions: Sequence[Version] = ()) -> list[str]:
    listed = session.scalars(select(Ant.name).filter_by(video_id=video_id))
    return sorted({*listed, *(name for each in versions for name in each.names)}, key=natural_order)


def plays_stamp(session: Session, video_id: int) -> int | None:
    return session.scalar(select(func.max(Trajectory.id)).where(Trajectory.video_id == video_id))


def chosen_ants(
    session: Session, video: Video, version: Version | None, ants: Sequence[str], play: int | None
) -> dict[str, Any]:
    """Their whole tracks, plays and pins, and also `play`, even if it has been set aside."""
    pins = [pin for pin in list_pins(session, video.id) if pin.ant.name in ants]
    return {
        "version": version and version.number,
        **(_tracks(session, version, ants) if version else {"frames": [], "tracks": []}),
        "plays": _plays(session, video.id, version, ants, play),
        "pins": [PinOut.model_validate(pin).model_dump() for pin in pins],
    }


def all_ants_around(
    session: Session, video: Video, version: Version | None, frame: int
) -> dict[str, Any]:
    """Every ant's positions in a window that holds `frame`, and runs from `first` to `last`."""
    end = max(frame, video.frame_count or 0)
    if version is None:
        starts = [{"ant": a.name, "frames": [a.frame], "points": [[a.x, a.y]]} for a in video.ants]
        return {"first": 0, "last": end, "tracks": starts}
    result = consensus_of(version)
    dense = dense_tracks_of(session, version, result)
    size = max(_POINTS_A_WINDOW // max(len(result.names), 1), 8)
    frames = frames_to_show(result, dense, 1)
    first = max(int(frames.searchsorted(frame)) - size // 4, 0)
    window = slice(first, first + size)
    points = dense.at(frames[window]).positions.round(1)
    return {
        "first": frames[first] if first else 0,
        "last": frames[window][-1] if window.stop < len(frames) else end,
        "frames": frames[window],
        "tracks": [{"ant": name, "points": points[row]} for row, name in enumerate(result.names)],
    }


def _tracks(session: Session, version: Version, ants: Sequence[str]) -> dict[str, Any]:
    result = consensus_of(version)
    dense = dense_tracks_of(session, version, result)
    rows = np.flatnonzero([name in ants for name in result.names])
    stride = len(rows) * int(result.frames.max(initial=0)) // _MOST_TRACK_POINTS + 1
    points = dense.at(frames_to_show(result, dense, stride), rows)
    own = zip(rows, points.positions.round(1), points.confidence.round(3), strict=True)
    tracks = [{"ant": result.names[row], "points": xy, "confidence": sure} for row, xy, sure in own]
    return {"frames": points.frames, "tracks": tracks}


def _plays(
    session: Session, video_id: int, version: Version | None, ants: Sequence[str], also: int | None
) -> list[dict[str, Any]]:
    """A play belongs to the ant that it began on, whatever name it was filed under."""
    reports = version.play_reports if version else {}
    owners = {int(play): report["started_on"] for play, report in reports.items()}
    began_on_one = [play for play, ant in owners.items() if ant in ants]
    is_chosen = (Ant.name.in_(ants) | Trajectory.id.in_(began_on_one[-_MOST_PLAYS:])) & IS_ACCEPTED
    chosen = Trajectory.video_id == video_id, Trajectory.ant_id == Ant.id, is_chosen
    is_drawn = within_budget(_MOST_PLAY_POINTS, *chosen, newest_first=True)
    query = select(Trajectory.id, Ant.name, Trajectory.points).join(Ant)
    query = query.where(Trajectory.video_id == video_id, is_drawn | (Trajectory.id == also))
    query = query.order_by((Trajectory.id == (also or 0)).desc(), Trajectory.id.desc())
    plays = []
    for play, filed_under, packed in session.execute(query.limit(_MOST_PLAYS)):
        ant = owners.get(play) or filed_under
        if ant in ants or play == also:
            frames, points = latest_clicks(*unpack_points(packed))
            plays.append({"id": play, "ant": ant, "frames": frames, "points": points.round(1)})
    return plays
