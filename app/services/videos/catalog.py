"""Videos, their settings and their ant lists."""

from collections.abc import Sequence

from sqlalchemy import Select, delete, exists, func, select, update
from sqlalchemy.orm import Session

from app.errors import Conflict, InvalidInput, NotFound
from app.limits import MAX_ANTS, MAX_RESULT_POINTS
from app.services.accounts.audit import record
from app.services.videos.geometry import Geometry
from app.services.videos.schemas import Access, NewAnt, NewVideo, VideoSettings
from app.storage.access import may_play
from app.storage.due import request_recompute_if_ready
from app.storage.following import update_following
from app.storage.paging import Rows, fetch_page
from app.storage.plays import IS_ACCEPTED
from app.storage.standings import lock_standings, tallied_players, update_standings
from app.storage.tables.campaigns import Assignment, Count
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Ant, Pin, Video

_MEASURES = ("width", "height", "fps", "frame_count")
_CAMPAIGN_SETTINGS = {"adaptive", "target_confidence", "stretch_steps", "spot_limit"}
_SETTINGS_OUTSIDE_RESULTS = {
    *_CAMPAIGN_SETTINGS,
    "name",
    "instructions",
    "pixels_per_mm",
    "capture_fps",
    "access",
    "assigned_only",
    "auto_track",
    "outline",
}


def get_video(session: Session, video_id: int, *, lock: bool = False) -> Video:
    """With `lock`, other changes to the video wait for this transaction; plays do not."""
    video = session.get(Video, video_id, with_for_update={"key_share": True} if lock else None)
    if video is None:
        raise NotFound(f"there is no video {video_id}", field="video_id")
    return video


def get_video_for_player(
    session: Session, video_id: int, player_id: int, *, lock: bool = False, field: str = "video_id"
) -> Video:
    """As `get_video`, with the same error for a video that the player may not play."""
    query = select(Video).where(Video.id == video_id, may_play(player_id))
    video = session.scalar(query.with_for_update(key_share=True, of=Video) if lock else query)
    if video is None:
        raise NotFound(f"there is no video {video_id}", field=field)
    return video


def offer_again(session: Session, video_ids: Select[int]) -> None:
    """Call when leases end early, so that these videos are no longer passed over as full."""
    full = select(Video.id).where(Video.id.in_(video_ids), Video.full_until > func.now())
    # One that is busy stays marked, which costs no more than its place in the order for a while.
    free = full.with_for_update(key_share=True, skip_locked=True).correlate(None)
    session.execute(update(Video).where(Video.id.in_(free)).values(full_until=None))


def list_videos(session: Session, name: str | None, after: int, limit: int) -> Rows:
    query = select(Video) if name is None else select(Video).where(Video.name == name)
    return fetch_page(session, query, Video.id, after, limit)


def video_names(session: Session, video_ids: Sequence[int] = ()) -> dict[int, str]:
    """Of these videos or of all, oldest first."""
    query = select(Video.id, Video.name).order_by(Video.id)
    rows = session.execute(query.where(Video.id.in_(video_ids)) if video_ids else query)
    names = {row.id: row.name for row in rows}
    if missing := set(video_ids) - names.keys():
        raise NotFound(f"there is no video {min(missing)}", field="video")
    return names


def create_video(session: Session, new: NewVideo) -> Video:
    missing = [name for name in _MEASURES if getattr(new, name) is None]
    if missing and (new.ants or len(missing) < len(_MEASURES)):
        message = "is required, unless the size, rate, length and ants all wait for an upload"
        raise InvalidInput(message, field=missing[0])
    video = Video(**new.model_dump(exclude={"ants"}))
    check_part(video)
    if not missing:
        append_ants(video, new.ants)
    session.add(video)
    session.flush()
    return video


def append_ants(video: Video, ants: Sequence[NewAnt]) -> list[Ant]:
    """A stored video must have been fetched with `lock`."""
    geometry, names = Geometry.of(video), {ant.name for ant in video.ants}
    ants = [_checked_start(geometry, ant, f"ants[{index}]") for index, ant in enumerate(ants)]
    for index, ant in enumerate(ants):
        if ant.name in names:
            message = f"there is already an ant named {ant.name!r}"
            raise InvalidInput(message, field=f"ants[{index}].name")
        names.add(ant.name)
    added = [Ant(**ant.model_dump()) for ant in ants]
    video.ants.extend(added)
    check_result_size(video)
    return added


def _checked_start(geometry: Geometry, ant: NewAnt, field: str = "") -> NewAnt:
    if "frame" not in ant.model_fields_set:
        ant = ant.model_copy(update={"frame": geometry.part.start})
    geometry.check_point(ant.frame, ant.x, ant.y, field)
    geometry.check_in_part(ant.frame, f"{field}.frame".lstrip("."))
    return ant


def change_video(
    session: Session, video_id: int, settings: VideoSettings, key_id: int | None = None
) -> Video:
    """A change of access is logged under `key_id`."""
    if "access" in settings.model_fields_set:
        lock_standings(session)
    video = get_video(session, video_id, lock=True)
    given = settings.model_dump(exclude_unset=True)
    changed = {name for name, value in given.items() if getattr(video, name) != value}
    if "access" in changed:
        _change_access(session, video, settings.access, key_id)
    counted_in = video.first_frame or 0
    for name in changed:
        setattr(video, name, given[name])
    if (video.first_frame or 0) != counted_in:  # counts are clicks on that one frame
        session.execute(delete(Count).filter_by(video_id=video_id))
    video.retired_version = video.full_until = None
    check_part(video)
    check_result_size(video)
    update_following(session, video)
    if changed - _SETTINGS_OUTSIDE_RESULTS:
        request_recompute_if_ready(session, video_id)
    return video


def check_part(video: Video) -> None:
    """An ant is followed from its start, so the part must hold every start."""
    if video.last_frame is not None and video.last_frame < (video.first_frame or 0):
        message = f"{video.last_frame} is before the first frame, {video.first_frame}"
        raise InvalidInput(message, field="last_frame")
    if video.frame_count is None:
        return
    geometry = Geometry.of(video)
    geometry.check_part()
    for ant in video.ants:
        if ant.frame not in geometry.part:
            message = f"ant {ant.name!r} starts in frame {ant.frame}, outside this part"
            field = "first_frame" if ant.frame < geometry.part.start else "last_frame"
            raise InvalidInput(f"{message}; move its start first", field=field)


def _change_access(session: Session, video: Video, access: Access, key_id: int | None) -> None:
    before, video.access = video.access, access
    video.access_before_pause = before if access == "closed" else None
    if "open" in (before, access):
        update_standings(session, tallied_players([video.id]))
    if key_id is not None:
        action, audience = ("paused", "") if access == "closed" else ("published", f" as {access}")
        record(session, key_id, action, f"video {video.id}{audience}")


def check_result_size(video: Video) -> None:
    if len(video.ants) > MAX_ANTS:
        raise InvalidInput(f"a video may have at most {MAX_ANTS:,} ants", field="ants")
    steps = Geometry.of(video).step_count if video.frame_count else 0
    if steps * max(len(video.ants), 1) > MAX_RESULT_POINTS:
        message = f"{steps:,} steps for each ant make over {MAX_RESULT_POINTS:,} points; raise it"
        raise InvalidInput(message, field="frame_step")


def add_ants(session: Session, video_id: int, ants: Sequence[NewAnt]) -> list[Ant]:
    video = get_video(session, video_id, lock=True)
    added = append_ants(video, ants)
    update_following(session, video)
    request_recompute_if_ready(session, video_id)
    return added


def change_ant(session: Session, video_id: int, ant_id: int, new: NewAnt) -> Ant:
    video = get_video(session, video_id, lock=True)
    ant = _locked_ant(session, video, ant_id)
    new = _checked_start(Geometry.of(video), new)
    if new.name != ant.name:
        # Old versions and players' games know the ant by this name.
        _refuse_if_played(session, ant)
        _refuse_if_leased(session, ant)
        if any(other.name == new.name for other in video.ants):
            raise Conflict(f"there is already an ant named {new.name!r}", field="name")
    ant.name, ant.frame, ant.x, ant.y = new.name, new.frame, new.x, new.y
    update_following(session, video)
    request_recompute_if_ready(session, video_id)
    return ant


def remove_ant(session: Session, video_id: int, ant_id: int) -> None:
    video = get_video(session, video_id, lock=True)
    ant = _locked_ant(session, video, ant_id)
    if session.scalar(select(exists().where(Trajectory.ant_id == ant.id, IS_ACCEPTED))):
        message = "so it must stay; exclude them or ban their players first"
        raise Conflict(f"ant {ant.name!r} has plays, {message}", field="ant_id")
    remove_ants(session, video, [ant])


def remove_ants(session: Session, video: Video, ants: Sequence[Ant]) -> None:
    """The caller has locked them. Their plays stay stored, and are excluded for good."""
    ids = [ant.id for ant in ants]
    session.execute(update(Trajectory).where(Trajectory.ant_id.in_(ids)).values(excluded=True))
    session.execute(delete(Pin).where(Pin.ant_id.in_(ids)))
    leases = update(Assignment).where(Assignment.video_id == video.id, Assignment.ant_id.in_(ids))
    session.execute(leases.values(expires_at=func.least(Assignment.expires_at, func.now())))
    is_played = exists().where(Trajectory.ant_id == Ant.id)
    session.execute(delete(Ant).where(Ant.id.in_(ids), ~is_played))
    session.execute(update(Ant).where(Ant.id.in_(ids)).values(video_id=None, removed_from=video.id))
    session.expire(video, ["ants"])
    video.retired_version = video.full_until = None
    update_following(session, video)
    request_recompute_if_ready(session, video.id)


def _locked_ant(session: Session, video: Video, ant_id: int) -> Ant:
    ant = session.get(Ant, ant_id, with_for_update=True)
    if ant is None or ant.video_id != video.id:
        raise NotFound(f"video {video.id} has no ant with the id {ant_id}", field="ant_id")
    return ant


def _refuse_if_played(session: Session, ant: Ant) -> None:
    if session.scalar(select(exists().where(Trajectory.ant_id == ant.id))):
        raise Conflict(f"ant {ant.name!r} has plays, so its name must stay", field="ant_id")


def _refuse_if_leased(session: Session, ant: Ant) -> None:
    """The player's answer would name an ant that is gone, and be lost."""
    is_live = Assignment.ant_id == ant.id, Assignment.expires_at > func.now()
    if session.scalar(select(exists().where(Assignment.video_id == ant.video_id, *is_live))):
        message = f"a player is following ant {ant.name!r} now, so its name must stay"
        raise Conflict(message, field="ant_id")
