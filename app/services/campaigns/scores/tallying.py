"""Keeps the leaderboard up to date, as later plays, bans and true tracks change old scores."""

from collections import defaultdict
from collections.abc import Iterator

from sqlalchemy import ColumnElement, delete, func, select
from sqlalchemy.orm import Session

from app.services.campaigns.scores.evidence import (
    StoredPlay,
    crowd_condition,
    read_plays,
    read_truth,
)
from app.services.campaigns.scores.judging import Stretch, judge
from app.storage.due import tally_after_commit
from app.storage.plays import IS_ACCEPTED, within_budget
from app.storage.references import current_reference
from app.storage.standings import lock_standings, update_standings
from app.storage.tables.campaigns import Assignment, TalliedAnt, Tally
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Video

_EVIDENCE_POINTS = 1_000_000  # for one ant
_PLAYS_A_JOB = 300  # about half a second, so that no run waits long behind it


def tally_video(session: Session, video_id: int) -> None:
    """Judges again the plays of each ant whose evidence has changed. Safe to call at any time."""
    is_assigned = select(Assignment.id).filter_by(video_id=video_id).exists()
    if not session.scalar(select(is_assigned)):
        return
    lock_standings(session)
    video = session.get(Video, video_id)
    if video is None:  # deleted while this waited for the lock
        return
    is_in_crowd = crowd_condition(session, video_id)
    players: set[int] = set()
    work = 0
    for ant_id, evidence in _outdated_ants(session, video, is_in_crowd):
        if work >= _PLAYS_A_JOB:
            tally_after_commit(session, video_id)
            break
        tallies = list(_tally_ant(session, video, ant_id, is_in_crowd))
        old = delete(Tally).filter_by(ant_id=ant_id).returning(Tally.player_id)
        players |= {*session.scalars(old), *(tally.player_id for tally in tallies)}
        session.add_all(tallies)
        session.merge(TalliedAnt(ant_id=ant_id, evidence=evidence))
        work += len(tallies) + 1
    if players:
        session.flush()
        update_standings(session, players)


def _outdated_ants(
    session: Session, video: Video, is_in_crowd: ColumnElement[bool]
) -> Iterator[tuple[int, str]]:
    truth = current_reference(session, video.id, "truth")
    digest = func.hashint8extended(Trajectory.id, 0)
    query = (
        select(
            Trajectory.ant_id,
            func.bit_xor(digest).filter(IS_ACCEPTED),
            func.bit_xor(digest).filter(is_in_crowd),
        )
        .where(Trajectory.video_id == video.id)
        .group_by(Trajectory.ant_id)
        .subquery()
    )
    rows = session.execute(
        select(TalliedAnt.evidence, query)
        .select_from(query)
        .outerjoin(TalliedAnt, TalliedAnt.ant_id == query.c.ant_id)
    )
    for tallied, ant_id, accepted, voices in rows.all():
        evidence = f"{accepted} {voices} {truth.id if truth else None} {video.ant_length}"
        if evidence != tallied:
            yield ant_id, evidence


def _tally_ant(
    session: Session, video: Video, ant_id: int, is_in_crowd: ColumnElement[bool]
) -> Iterator[Tally]:
    of_ant = read_plays(
        session, is_in_crowd, within_budget(_EVIDENCE_POINTS, Trajectory.ant_id == ant_id)
    )
    assignments = {
        row.id: row
        for row in session.scalars(select(Assignment).filter_by(video_id=video.id, ant_id=ant_id))
    }
    of_players = _plays_by_player(session, video.id, ant_id, is_in_crowd)
    truth = read_truth(session, video.id)
    for play in of_ant:
        assignment = assignments.pop(play.assignment_id or 0, None)  # only the first answer counts
        if assignment is None or not play.is_accepted:
            continue
        stretch = Stretch.of(assignment, video)
        if not stretch.is_answered_by(play):
            continue
        verdict = judge(play, stretch, of_ant, of_players[play.player_id], truth)
        yield Tally(
            trajectory_id=play.id,
            video_id=video.id,
            ant_id=ant_id,
            player_id=play.player_id,
            moves=int(verdict.rated.sum()),
            followed=float(verdict.credit[verdict.rated].sum()),
            against_truth=verdict.against_truth,
        )


def _plays_by_player(
    session: Session, video_id: int, ant_id: int, is_in_crowd: ColumnElement[bool]
) -> dict[int, list[StoredPlay]]:
    """Plays of any ant, in the stretches where their player was assigned this one."""
    assigned = select(Assignment.id).where(
        Assignment.ant_id == ant_id,
        Assignment.player_id == Trajectory.player_id,
        Assignment.first_frame <= Trajectory.last_frame,
        Assignment.last_frame >= Trajectory.first_frame,
    )
    plays = defaultdict(list)
    fitting = within_budget(_EVIDENCE_POINTS, Trajectory.video_id == video_id, assigned.exists())
    for play in read_plays(session, is_in_crowd, fitting):
        plays[play.player_id].append(play)
    return plays
