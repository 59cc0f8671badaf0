"""A version against the true tracks, or against another version."""

from collections.abc import Sequence
from typing import Any, TypeVar

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.analysis.accuracy import TRACKED_WITHIN, measure_accuracy, why_nothing_is_scored
from app.analysis.accuracy_summary import summarise
from app.analysis.changes import compare_tracks
from app.errors import Conflict, NotFound
from app.services.results.evaluation.schemas import (
    AntChange,
    Changes,
    Evaluation,
    MissingRule,
    ParameterChange,
)
from app.services.results.versions import consensus_of, get_version
from app.storage.references import current_reference, reference_tracks
from app.storage.tables.runs import Version, current_number

Member = TypeVar("Member")


def evaluate_version(
    session: Session, video_id: int, number: int | None = None, missing: MissingRule = "hold"
) -> Evaluation:
    """The figures of `angryants evaluate`, for the numbered version or else the current one."""
    version = get_version(session, video_id, number)
    reference = current_reference(session, video_id, "truth")
    if reference is None:
        raise NotFound(f"video {video_id} has no true tracks; upload them first", field="video_id")
    result, truth = consensus_of(version), reference_tracks(reference)
    ant_length = version.parameters["ant_length"]
    accuracy = measure_accuracy(result, truth, ant_length, hold_missing=missing == "hold")
    if not accuracy.points:
        sides = {f"version {version.number}": result, "the truth": truth}
        raise Conflict(why_nothing_is_scored(sides), field="video_id")
    report = summarise(accuracy, result, truth, missing, per_ant=True, per_frame=True)
    return Evaluation(version=version.number, method=version.method, trial=version.trial, **report)


def compare_versions(
    session: Session, video_id: int, number: int | None = None, since: int | None = None
) -> Changes:
    """`since` is by default the version that was current when this one was made."""
    new = get_version(session, video_id, number)
    old = _earlier_version(session, new, since)
    beyond = TRACKED_WITHIN * new.parameters["ant_length"]
    ants = compare_tracks(consensus_of(old), consensus_of(new), beyond)
    return Changes(
        version=new.number,
        method=new.method,
        since=old.number,
        since_method=old.method,
        plays_added=_only_in(new.trajectory_ids, old.trajectory_ids),
        plays_removed=_only_in(old.trajectory_ids, new.trajectory_ids),
        ants_added=_only_in(new.names, old.names),
        ants_removed=_only_in(old.names, new.names),
        parameters=_differences(old.parameters, new.parameters),
        doubts_before=len(old.doubts),
        doubts_after=len(new.doubts),
        points=int(ants["points"].sum()),
        moved_points=int(ants["moved_points"].sum()),
        moved_beyond=beyond,
        ants=[AntChange(**row) for row in ants.rows()],
    )


def _earlier_version(session: Session, version: Version, since: int | None) -> Version:
    if since is None:
        found = session.scalar(select(current_number(version.video_id, before=version.number)))
        lack = f"no version before {version.number}"
    else:
        found = session.scalar(
            select(Version.number).filter_by(video_id=version.video_id, number=since)
        )
        lack = f"no version {since}"
    if found is None:
        raise NotFound(f"video {version.video_id} has {lack}", field="since")
    return get_version(session, version.video_id, found)


def _only_in(these: Sequence[Member], others: Sequence[Member]) -> list[Member]:
    known = set(others)
    return [member for member in these if member not in known]


def _differences(old: dict[str, Any], new: dict[str, Any]) -> dict[str, ParameterChange]:
    return {
        name: ParameterChange(before=old.get(name), after=new.get(name))
        for name in {**old, **new}
        if old.get(name) != new.get(name)
    }
