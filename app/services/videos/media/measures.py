"""Reconciles a file's measured size, rate and length with the video's."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from app.errors import Conflict, InvalidInput
from app.formats.video.measures import Measures
from app.services.videos.catalog import check_part, check_result_size
from app.storage.due import request_recompute_if_ready
from app.storage.plays import load_plays
from app.storage.tables.campaigns import Count
from app.storage.tables.runs import Version
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Ant, Pin, ReferenceTracks, Video
from app.wording import counted

_SAME_RATE = 1e-4  # 29.97 is 30000/1001
_SLOWEST_GUESS, _FASTEST_GUESS = 20, 60  # the rates that cameras film at by default
_OTHER_RATE = 1.1


class Work(NamedTuple):
    """How much rests on a video's picture."""

    ants: int
    counts: int
    plays: int
    tracks_files: int
    versions: int

    def words(self) -> str:
        """Such as "2 ants, 1 count and 8 plays"; empty if there is none."""
        nouns = ("ant", "count", "play", "tracks file", "version")
        *others, last = [counted(n, noun) for n, noun in zip(self, nouns, strict=True) if n] or [""]
        return f"{', '.join(others)} and {last}" if others else last


def work_on(session: Session, video: Video) -> Work:
    tables = Count, Trajectory, ReferenceTracks, Version
    queries = (select(func.count()).where(table.video_id == video.id) for table in tables)
    return Work(len(video.ants), *(session.execute(query).scalar_one() for query in queries))


def refuse_if_work_may_not_fit(
    session: Session, video: Video, measures: Measures, is_other_footage: bool
) -> None:
    """Positions rest on the footage and its size, and frame numbers on its length.

    Other footage may replace a file that nobody has worked on: the admin is correcting an upload.
    """
    work = work_on(session, video)
    has_size = (video.width, video.height) == (measures.width, measures.height)
    has_length = video.frame_count == measures.frame_count
    would_mix = is_other_footage and (work.counts or work.plays or work.versions)
    if would_mix or (any(work) and not has_size) or (work.plays and not has_length):
        causes = ["its pictures are not those of the file in use"] * is_other_footage
        raise Conflict(
            f"{'; '.join([*causes, *_differences(video, measures)])}. The video's {work.words()} "
            "may belong to another file, so nothing was changed: upload that file, or accept this"
            " one"
        )


def adopt_measures(session: Session, video: Video, measures: Measures, is_first: bool) -> list[str]:
    """Returns what the admin should know. Refuses if a stored position would fall outside."""
    kept = list(_keep_capture_rate(video, measures)) if is_first else []
    notes = [f"{text}; the file's measure now stands" for text in _differences(video, measures)]
    if notes and (misfit := next(_misfits(session, video, measures), None)):
        raise Conflict(
            f"{misfit} lies outside this file's {measures.width}x{measures.height} pixels and "
            f"{measures.frame_count:,} frames, so nothing was changed"
        )
    last = video.last_frame
    reaches_end = last is not None and (
        last + 1 == video.frame_count or last >= measures.frame_count
    )
    if reaches_end and last != measures.frame_count - 1:
        video.last_frame = measures.frame_count - 1
        notes.append(f"the part to track now ends with the file, at frame {video.last_frame:,}")
    video.width, video.height = measures.width, measures.height
    video.fps, video.frame_count = measures.fps, measures.frame_count
    try:
        check_part(video)
        check_result_size(video)
    except InvalidInput as error:
        raise Conflict(f"{error.field}: {error}, and then accept this file") from None
    if notes or kept:
        request_recompute_if_ready(session, video.id)
    return [*notes, *kept]


def _keep_capture_rate(video: Video, measures: Measures) -> Iterator[str]:
    """A given rate of a time lapse or of slow motion is no wrong guess at the file's."""
    given = video.fps
    if given is None or video.capture_fps is not None:
        return
    is_unusual = not _SLOWEST_GUESS <= given <= _FASTEST_GUESS
    differs = max(given / measures.fps, measures.fps / given) > _OTHER_RATE
    if measures.rate_is_assumed or (is_unusual and differs):
        video.capture_fps, video.fps = given, measures.fps
        yield (
            f"the file has {measures.fps:.6g} fps, but the video was given {given:.6g}; that "
            "stands as its capture rate, for times and speeds"
        )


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
        if (most < (pin.frame, pin.x or 0, pin.y or 0)).any():
            yield f"pin {pin.id}"
    for play in load_plays(session, Trajectory.video_id == video.id):
        if (most < np.column_stack([play.frames, play.points])).any():
            yield f"a click of play {play.id}"
