"""Loading, describing and removing a video's true tracks and its tracker's."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np
from pydantic import Field
from sqlalchemy import exists, or_, select
from sqlalchemy.orm import Session

from app.consensus import Tracks
from app.errors import InvalidInput, NotFound
from app.formats.alignment import Alignment, aligned_tracks
from app.formats.misfits import track_misfits
from app.formats.source import Source
from app.formats.trackers import read_tracker_files
from app.schemas import Output
from app.services.videos.catalog import append_ants, get_video
from app.services.videos.geometry import Geometry
from app.services.videos.references.ant_list import ants_in
from app.services.videos.references.fit import recording_of, sightings_of
from app.storage.arrays import pack_arrays
from app.storage.due import request_recompute_if_ready, tally_after_commit
from app.storage.following import update_following
from app.storage.references import Kind, current_reference, reference_tracks, retire_reference
from app.storage.tables.campaigns import Assignment
from app.storage.tables.runs import Version
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Pin, ReferenceTracks, Video


class ReferenceOut(Output):
    id: int
    format: str = Field(description="The file's, as it was recognised.", examples=["sleap"])
    names: list[str]
    first_frame: int
    last_frame: int
    point_count: int
    created_at: datetime


class LoadedReference(ReferenceOut):
    ants_added: int = Field(description="How many ants it gave to a video that had none.")
    warnings: list[str] = Field(description="What was assumed, left out or looks wrong.")


_NOUNS = {"tracker": "tracker", "truth": "true tracks"}


def load_reference(
    session: Session,
    video_id: int,
    kind: Kind,
    sources: Sequence[Source],
    supply_ants: bool = True,
    alignment: Alignment | None = None,
) -> LoadedReference:
    """Replaces the earlier one. With `supply_ants`, a video that has no ants gets the file's.

    The `sources` are one file or TRex's several, and share one list of warnings.
    """
    video, alignment = get_video(session, video_id), alignment or Alignment()
    recording, names = recording_of(video), [ant.name for ant in video.ants]
    file = read_tracker_files([replace(source, known_names=names) for source in sources])
    source = sources[0]
    tracks = aligned_tracks(source, file, alignment, recording)
    if np.isnan(tracks.positions).all():
        raise source.error("there is not one position in it")
    arrays = pack_arrays(frames=tracks.frames, positions=tracks.positions)
    session.expire_all()  # reading a long file takes time, and the lock is taken only now
    video = get_video(session, video_id, lock=True)
    if supply_ants and alignment != Alignment():
        _forget_ants_of_earlier_file(session, video, kind)
    misfits = list(track_misfits(tracks, recording, sightings_of(session, video)))
    retire_reference(session, video_id, kind)
    reference = ReferenceTracks(
        video_id=video_id, kind=kind, format=file.format, names=tracks.names, arrays=arrays
    )
    session.add(reference)
    added = _supply_ants(video, kind, source, tracks) if supply_ants and not video.ants else 0
    session.flush()
    update_following(session, video)
    if kind == "tracker" or added:
        request_recompute_if_ready(session, video_id)
    if kind == "truth":
        tally_after_commit(session, video_id)
    if kind == "truth" and not {ant.name for ant in video.ants}.intersection(tracks.names):
        misfits.append("none of its names is an ant of this video")
    warnings = [*source.warnings, *misfits]
    return LoadedReference(**dict(describe(reference, tracks)), ants_added=added, warnings=warnings)


def remove_reference(session: Session, video_id: int, kind: Kind) -> None:
    video = get_video(session, video_id, lock=True)
    get_reference(session, video_id, kind)
    if kind == "tracker":
        request_recompute_if_ready(session, video_id)  # first, since a run may be going on with it
    else:
        tally_after_commit(session, video_id)
    retire_reference(session, video_id, kind)
    update_following(session, video)


def get_reference(session: Session, video_id: int, kind: Kind) -> ReferenceTracks:
    get_video(session, video_id)
    reference = current_reference(session, video_id, kind)
    if reference is None:
        raise NotFound(f"video {video_id} has no {_NOUNS[kind]}", field="video_id")
    return reference


def tracker_of_version(session: Session, video_id: int, number: int) -> ReferenceTracks:
    get_video(session, video_id)
    query = select(Version.parameters).filter_by(video_id=video_id, number=number)
    parameters = session.scalar(query)
    if parameters is None:
        raise NotFound(f"video {video_id} has no version {number}", field="version")
    if parameters["tracker"] is None:
        raise NotFound(f"version {number} was made without a tracker", field="version")
    return session.get_one(ReferenceTracks, parameters["tracker"])


def describe(reference: ReferenceTracks, tracks: Tracks) -> ReferenceOut:
    return ReferenceOut(
        id=reference.id,
        format=reference.format,
        names=list(tracks.names),
        first_frame=int(tracks.frames[0]),
        last_frame=int(tracks.frames[-1]),
        point_count=int(np.isfinite(tracks.positions[..., 0]).sum()),
        created_at=reference.created_at,
    )


def _supply_ants(video: Video, kind: Kind, source: Source, tracks: Tracks) -> int:
    try:
        ants = ants_in(tracks, Geometry.of(video), video.ant_length, joins=kind == "tracker")
        return len(append_ants(video, ants))
    except InvalidInput as error:
        raise source.error(f"{error}; load it without its ants (supply_ants=false)") from None


def _forget_ants_of_earlier_file(session: Session, video: Video, kind: Kind) -> None:
    """Ants that a misplaced file supplied are misplaced too. Once anyone used them, they stay."""
    earlier = current_reference(session, video.id, kind)
    ids = [ant.id for ant in video.ants]
    uses = (exists().where(table.ant_id.in_(ids)) for table in (Trajectory, Pin, Assignment))
    if earlier is None or session.scalar(select(or_(*uses))):
        return
    tracks = reference_tracks(earlier)
    for ant in video.ants:
        points = tracks.positions[:, tracks.frames == ant.frame]
        if not (points == (ant.x, ant.y)).all(axis=2).any():
            return
    video.ants.clear()
    session.flush()
