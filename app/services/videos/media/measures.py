"""Reconciles a file's measured size, rate and length with the video's."""

import math
from collections.abc import Iterator

import numpy as np
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from app.errors import Conflict, InvalidInput
from app.formats.video.measures import Measures
from app.services.videos.catalog import check_part, check_result_size
from app.storage.due import request_recompute_if_ready
from app.storage.plays import load_plays
from app.storage.tables.campaigns import Count
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Ant, Pin, ReferenceTracks, Video

_SAME_RATE = 1e-4  # 29.97 is 30000/1001


def refuse_if_measures_differ(session: Session, video: Video, measures: Measures) -> None:
    """Positions rest on the picture's size, and frame numbers on the video's length."""
    has_size = (video.width, video.height) == (measures.width, measures.height)
    if has_size and video.frame_count == measures.frame_count:
        return
    held = {"plays": _count(session, Trajectory, video.id)}
    if not has_size:
        held |= {"ants": len(video.ants), "counts": _count(session, Count, video.id)}
        held |= {"loaded tracks": _count(session, ReferenceTracks, video.id)}
    if resting := " and ".join(name for name, number in held.items() if number):
        raise Conflict(
            f"{'; '.join(_differences(video, measures))}. The video's {resting} may belong to "
            "another file, so nothing was changed: upload that file, or accept this one"
        )


def adopt_measures(session: Session, video: Video, measures: Measures) -> list[str]:
    """Returns what the admin should know. Refuses if a stored position would fall outside."""
    notes = [f"{text}; the file's measure now stands" for text in _differences(video, measures)]
    if notes and (misfit := next(_misfits(session, video, measures), None)):
        raise Conflict(
            f"{misfit} lies outside this file's {measures.width}x{measures.height} pixels and "
            f"{measures.frame_count:,} frames, so nothing was changed"
        )
    video.width, video.height = measures.width, measures.height
    video.fps, video.frame_count = measures.fps, measures.frame_count
    try:
        check_part(video)
        check_result_size(video)
    except InvalidInput as error:
        raise Conflict(f"{error.field}: {error}, and then accept this file") from None
    if notes:
        request_recompute_if_ready(session, video.id)
    return notes


def _differences(video: Video, measures: Measures) -> Iterator[str]:
    if video.fps is None:
        return
    size, given = f"{measures.width}x{measures.height}", f"{video.width}x{video.height}"
    if size != given:
        yield f"the file is {size} pixels, but the video was given {given}"
    if measures.frame_count != video.frame_count:
        frames = f"{measures.frame_count:,} frames"
        yield f"the file has {frames}, but the video was given {video.frame_count:,}"
    if not math.isclose(measures.fps, video.fps, rel_tol=_SAME_RATE):
        yield f"the file has {measures.fps:.6g} fps, but the video was given {video.fps:.6g}"


def _misfits(session: Session, video: Video, measures: Measures) -> Iterator[str]:
    most = np.array([measures.frame_count - 1, measures.width, measures.height])
    for ant in video.ants:
        if (most < (ant.frame, ant.x, ant.y)).any():
            yield f"the start of ant {ant.name!r}"
    for pin in session.scalars(select(Pin).join(Pin.ant).where(Ant.video_id == video.id)):
        if (most < (pin.frame, pin.x, pin.y)).any():
            yield f"pin {pin.id}"
    for play in load_plays(session, Trajectory.video_id == video.id):
        if (most < np.column_stack([play.frames, play.points])).any():
            yield f"a click of play {play.id}"


def _count(
    session: Session, table: type[Trajectory | Count | ReferenceTracks], video_id: int
) -> int:
    return session.execute(select(func.count()).where(table.video_id == video_id)).scalar_one()
