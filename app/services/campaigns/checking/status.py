"""How far a video's check has come, and its end: a version that says who checked it."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.consensus import Sighting
from app.consensus.pins import pin_at
from app.errors import Conflict
from app.services.accounts.audit import record
from app.services.campaigns.checking.questions import Answers, Question, Questions, Watched
from app.services.results.following import following_status
from app.services.results.schemas import CheckOut
from app.services.results.versions import consensus_of, current_version
from app.services.videos.catalog import get_video
from app.services.videos.geometry import Geometry
from app.services.videos.media.uploads import playable_media
from app.services.videos.pins import list_pins
from app.storage.due import is_stale
from app.storage.references import current_tracker
from app.storage.tables.accounts import ApiKey
from app.storage.tables.runs import Version
from app.storage.tables.videos import Video

Stage = Literal[
    "no_file", "no_ants", "not_flow", "following", "solving", "asking", "answered", "done"
]


@dataclass(frozen=True)
class CheckStatus:
    """`doubts` and `clicks` are what is left to answer. There is a `question` while `asking`."""

    stage: Stage
    version: Version | None = None
    question: Question | None = None
    doubts: int = 0
    clicks: int = 0


def check_status(session: Session, video: Video, only: str | None = None) -> CheckStatus:
    """With `only`, the question is about that ant, if it has any left."""
    if stage := _obstacle(session, video):
        return CheckStatus(stage)
    version, is_due = current_version(session, video.id), session.scalar(select(is_stale(video.id)))
    if version and version.checked and not is_due:
        return CheckStatus("done", version)
    starts = [Sighting(ant.name, ant.frame, ant.x, ant.y) for ant in video.ants]
    if not _is_current_but_for_pins(session, video, version, starts):
        return CheckStatus("solving")
    questions = _questions(session, video, version, starts)
    left = questions.doubt_count, questions.click_count
    if question := questions.next(video.ant_length, only):
        return CheckStatus("asking", version, question, *left)
    is_answered = questions.are_answered and version and not is_due
    return CheckStatus("answered" if is_answered else "solving", version, None, *left)


def finish_check(session: Session, key: ApiKey, video_id: int, number: int) -> None:
    """Also keeps the version, since it is the one that will be cited."""
    video = get_video(session, video_id, lock=True)
    status = check_status(session, video)
    version = status.version
    if status.stage not in ("answered", "done") or version is None or version.number != number:
        raise Conflict("the result has changed meanwhile, so see whether it has new doubts")
    if status.stage == "answered":
        unsure = {ant.name: ant.unsure_from for ant in video.ants if ant.unsure_from is not None}
        check = CheckOut(people=1, by=key.name, at=datetime.now(UTC), unsure_from=unsure)
        version.checked, version.pinned = check.model_dump(mode="json"), True
        record(session, key.id, "checked", f"version {number} of video {video_id}")


def _obstacle(session: Session, video: Video) -> Stage | None:
    if playable_media(session, video.id) is None:
        return "no_file"
    if not video.ants:
        return "no_ants"
    if video.method != "flow":
        return "not_flow"
    is_following = following_status(session, video.id).state in ("waiting", "following")
    return "following" if is_following else None


def _is_current_but_for_pins(
    session: Session, video: Video, version: Version | None, starts: list[Sighting]
) -> bool:
    """With no tracker, the first answers need no version."""
    tracker = current_tracker(session, video.id)
    if version is None:
        return tracker is None
    now = {
        "method": video.method,
        "ant_length": video.ant_length,
        "starts": [start._asdict() for start in starts],
        "tracker": tracker.id if tracker else None,
    }
    is_same = all(version.parameters.get(name) == value for name, value in now.items())
    return is_same and Geometry(**version.geometry) == Geometry.of(video)


def _questions(
    session: Session, video: Video, version: Version | None, starts: list[Sighting]
) -> Questions:
    geometry = Geometry.of(video)
    pins = [pin for pin in list_pins(session, video.id) if pin.frame in geometry.part]
    pins.sort(key=lambda pin: pin.id)
    answers = Answers(
        [pin_at(pin.ant.name, pin.frame, pin.x, pin.y) for pin in pins],
        [Watched(p.ant.name, p.watched_from, p.frame) for p in pins if p.watched_from is not None],
        {ant.name: ant.unsure_from for ant in video.ants if ant.unsure_from is not None},
    )
    return Questions(
        geometry.steps,
        starts,
        consensus_of(version) if version else None,
        [pin_at(**pin) for pin in version.parameters["pins"]] if version else [],
        answers,
        least_chance=1 - video.target_confidence,
    )
