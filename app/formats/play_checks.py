"""Checks a file's plays against a video, before any is stored."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from pydantic import TypeAdapter, ValidationError

from app.formats.plays import FiledPlay
from app.formats.source import Source, quoted
from app.limits import MAX_PLAY_POINTS
from app.schemas import Name
from app.wording import cause_of

_NAME: TypeAdapter[str] = TypeAdapter(Name)


def check_fit(source: Source, plays: Sequence[FiledPlay], video: Mapping[str, Any]) -> None:
    """Refuses what the service would, naming the line. `video` is as the API describes one."""
    if video["width"] is None:
        raise source.error(f"video {video['id']} has no size yet; upload its media file first")
    ants = {ant["name"] for ant in video["ants"]}
    for play in plays:
        _check_names(source, play)
        if play.ant not in ants:
            raise source.error(f"the video has no ant named {quoted(play.ant)}", play.lines[0])
        _check_clicks(source, play, video)


def _check_names(source: Source, play: FiledPlay) -> None:
    for column, name in (("play", play.id), ("player", play.player), ("ant", play.ant)):
        try:
            _NAME.validate_python(name)
        except ValidationError as error:
            cause = cause_of(error.errors()[0])
            raise source.error(f"{column} {quoted(name)}: {cause}", play.lines[0]) from None


def _check_clicks(source: Source, play: FiledPlay, video: Mapping[str, Any]) -> None:
    if len(play.frames) > MAX_PLAY_POINTS:
        cause = f"play {quoted(play.id)} has more than the limit of {MAX_PLAY_POINTS:,} clicks"
        raise source.error(cause, play.lines[MAX_PLAY_POINTS])
    for column, values, most in (
        ("frame", play.frames, video["frame_count"] - 1),
        ("x", play.points[:, 0], video["width"]),
        ("y", play.points[:, 1], video["height"]),
    ):
        for row in np.flatnonzero((values < 0) | (values > most)):
            cause = f"{column} {values[row]:.15g} is outside the video, which runs from 0 to {most}"
            raise source.error(cause, play.lines[row])
