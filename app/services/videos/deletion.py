"""Deletes a video with its plays, results and files."""

from pathlib import Path

from sqlalchemy import ARRAY, BigInteger, any_, delete, func, literal, select, update
from sqlalchemy.orm import Session

from app.services.accounts.audit import record
from app.services.videos.catalog import get_video
from app.services.videos.media.sweep import remove_discarded
from app.storage.database import Database
from app.storage.standings import lock_standings, tallied_players, update_standings
from app.storage.tables.accounts import Player
from app.storage.tables.media import Media
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Video
from app.wording import counted


def delete_and_commit(database: Database, media_dir: Path, key_id: int, video_id: int) -> None:
    """Files go after the commit. If this process dies in between, the sweep removes them."""
    with database.transaction() as session:
        delete_rows(session, key_id, video_id)
    with database.transaction() as session:
        remove_discarded(session, media_dir, Media.video_id.is_(None))


def delete_rows(session: Session, key_id: int, video_id: int) -> None:
    lock_standings(session)
    # Waits for whoever holds the video, and makes all later writers wait.
    session.execute(select(Video.id).where(Video.id == video_id).with_for_update())
    name = get_video(session, video_id).name

    tallied = session.scalars(tallied_players([video_id])).all()
    plays = delete(Trajectory).where(Trajectory.video_id == video_id)
    players = session.scalars(plays.returning(Trajectory.player_id)).all()
    session.execute(update(Media).where(Media.video_id == video_id).values(discard_at=func.now()))
    session.execute(delete(Video).where(Video.id == video_id))
    # An imported player belongs to one video, and bears a name from its file.
    has_played = Player.id == any_(literal(list(set(players)), ARRAY(BigInteger)))
    session.execute(delete(Player).where(Player.import_hash.is_not(None), has_played))
    update_standings(session, tallied)
    subject = f"video {video_id}, “{name}”, with {counted(len(players), 'play')}"
    record(session, key_id, "deleted", subject)
