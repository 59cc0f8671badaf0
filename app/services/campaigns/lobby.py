"""The little that a player may know of a video, so that a client can say why there is no work."""

from typing import Literal

from pydantic import Field
from sqlalchemy import exists, select
from sqlalchemy.orm import Session

from app.schemas import Output
from app.services.videos.catalog import get_video_for_player
from app.services.videos.media.uploads import has_playable_media
from app.storage.due import is_being_followed
from app.storage.tables.videos import Ant, Video

State = Literal["preparing", "counting", "tracking", "done"]


class Lobby(Output):
    name: str = Field(examples=["colony 5"])
    state: State = Field(description="`preparing`: a browser has nothing to show yet.")


def read_lobby(session: Session, video_id: int, player_id: int) -> Lobby:
    video = get_video_for_player(session, video_id, player_id)
    return Lobby(name=video.name, state=_state(session, video))


def _state(session: Session, video: Video) -> State:
    if not session.scalar(select(has_playable_media(video.id))):
        return "preparing"
    if not session.scalar(select(exists().where(Ant.video_id == video.id))):
        return "counting"
    if video.adaptive and session.scalar(select(is_being_followed(video.id))):
        return "preparing"
    return "tracking" if video.retired_version is None else "done"
