"""Stores the plays of a file, once however often it is imported."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace

import orjson
from sqlalchemy.orm import Session

from app.errors import InvalidInput
from app.formats.alignment import Alignment
from app.formats.cells import Spellings
from app.formats.misfits import play_misfits
from app.formats.play_checks import check_fit
from app.formats.plays import FiledPlay, read_plays
from app.formats.source import Source
from app.services.accounts.players import imported_player_id
from app.services.plays.ingest import Submission, store
from app.services.plays.points import points_for_json
from app.services.plays.schemas import ImportCounts, ImportedPlay, NewTrajectory
from app.services.videos.catalog import get_video
from app.services.videos.media.uploads import frame_times
from app.services.videos.references.fit import recording_of, starts_of
from app.services.videos.schemas import VideoOut
from app.storage.plays import pack_points


def import_plays(session: Session, video_id: int, plays: Sequence[ImportedPlay]) -> ImportCounts:
    # One import of a video at a time, since each locks many ants in no set order.
    spelled = Spellings(ant.name for ant in get_video(session, video_id, lock=True).ants)
    names = {play.player for play in plays}
    players = {name: imported_player_id(session, video_id, name) for name in sorted(names)}
    added = 0
    for index, play in enumerate(plays):
        ant = spelled(play.ant)
        new = NewTrajectory.model_construct(ant=ant, points=play.points, assignment=None)
        key = hashlib.sha256(orjson.dumps([play.play, ant, play.points])).hexdigest()
        try:
            added += store(
                session, Submission(video_id, players[play.player], new, key, is_import=True)
            ).is_new
        except InvalidInput as error:
            field = f"plays[{index}].{error.field}"
            raise InvalidInput(f"{error} (play {play.play})", field=field) from None
    return ImportCounts(added=added, skipped=len(plays) - added)


def import_plays_file(
    session: Session, video_id: int, source: Source, alignment: Alignment | None = None
) -> ImportCounts:
    """Whatever looks wrong about the file is added to its warnings."""
    video = get_video(session, video_id)
    recording = replace(recording_of(video), frame_times=frame_times(session, video_id))
    source = replace(source, known_names=[ant.name for ant in video.ants])
    plays = read_plays(source, recording.at_rate(video.capture_fps), alignment)
    check_fit(source, plays, VideoOut.model_validate(video).model_dump())
    for misfit in play_misfits(plays, recording, starts_of(video)):
        source.warn(misfit)
    return import_plays(session, video_id, [_imported(play) for play in plays])


def _imported(play: FiledPlay) -> ImportedPlay:
    points = points_for_json(pack_points(play.frames, play.points))
    return ImportedPlay(play=play.id, player=play.player, ant=play.ant, points=points)
