from datetime import timedelta

import pytest
from psycopg.errors import DiskFull
from sqlalchemy import exc, update

from app.analysis.solution import solve_with_spans
from app.errors import Conflict, InvalidInput
from app.services.results.runs import lifecycle, runner
from app.services.results.runs.requests import is_long_run
from app.services.results.runs.snapshot import read_snapshot
from app.storage.due import MAX_ATTEMPTS, overdue_video_ids, revive_failed_videos
from app.storage.tables.runs import RecomputeRequest, Run


@pytest.fixture
def video(api):
    """Due for its first run."""
    video = api.video(min_submissions=1, method="median")
    api.play(video)
    return video


def during_next_solve(monkeypatch, action):
    def solve_after_action(*arguments):
        monkeypatch.undo()
        action()
        return solve_with_spans(*arguments)

    monkeypatch.setattr(runner, "solve_with_spans", solve_after_action)


def fail_with(monkeypatch, error):
    def fail(*_):
        raise error

    monkeypatch.setattr(runner, "solve_with_spans", fail)


def runs(api, video):
    return [(r["status"], r["error"]) for r in api.ok("GET", f"/videos/{video}/runs")["items"]]


def test_a_play_that_comes_in_mid_run_stays_due(api, video, monkeypatch):
    during_next_solve(monkeypatch, lambda: api.play(video))
    api.recompute(video)
    first = api.consensus(video)
    api.recompute(video)
    second = api.consensus(video)
    assert (first["trajectory_count"], first["stale"]) == (1, True)
    assert (second["trajectory_count"], second["stale"]) == (2, False)


def test_a_video_has_one_run_at_a_time(api, video, monkeypatch):
    during_next_solve(monkeypatch, lambda: api.recompute(video))
    api.recompute(video)
    api.recompute(video)
    assert runs(api, video) == [("done", None)]


def test_a_run_that_lost_its_lock_cannot_publish_over_a_newer(api, video, database, monkeypatch):
    fail_with(monkeypatch, RuntimeError())
    api.recompute(video)
    monkeypatch.undo()
    with database.transaction() as session:
        old = lifecycle.start_run(session, video)
        snapshot = read_snapshot(session, old, 60)
    api.play(video)
    api.recompute(video)
    result = solve_with_spans(snapshot.problem, snapshot.parameters, snapshot.geometry.part)
    with pytest.raises(Conflict), database.transaction() as session:
        lifecycle.publish(session, old, snapshot, result, 0)
    assert api.consensus(video)["trajectory_count"] == 2
    assert "the worker stopped" in runs(api, video)[1][1]


def test_failures_are_shown_capped_and_can_be_retried(api, video, database, monkeypatch):
    fail_with(monkeypatch, RuntimeError("boom"))
    for _ in range(MAX_ATTEMPTS + 2):
        api.recompute(video)
    assert runs(api, video) == [("failed", "RuntimeError: boom")] * MAX_ATTEMPTS
    with database.transaction() as session:
        assert overdue_video_ids(session) == []
    monkeypatch.undo()
    api.ok("POST", f"/videos/{video}/runs")
    api.recompute(video)
    assert not api.consensus(video)["stale"]


def sweep_after(api, video, minutes):
    earlier = timedelta(minutes=minutes)
    with api.database.transaction() as session:
        session.execute(
            update(RecomputeRequest).values(created_at=RecomputeRequest.created_at - earlier)
        )
        session.execute(update(Run).values(finished_at=Run.finished_at - earlier))
        revive_failed_videos(session)
    api.recompute(video)


def test_a_failed_video_is_tried_again_after_ever_longer_rests(api, video, monkeypatch):
    fail_with(monkeypatch, MemoryError())
    for _ in range(MAX_ATTEMPTS):
        api.recompute(video)
    counts = []
    for minutes in (1, 60, 30, 60):
        sweep_after(api, video, minutes)
        counts.append(len(runs(api, video)))
    assert counts == [3, 4, 4, 5]
    monkeypatch.undo()
    sweep_after(api, video, 600)
    assert not api.consensus(video)["stale"]


def test_a_full_disk_is_not_held_against_the_video(api, video, monkeypatch):
    fail_with(monkeypatch, exc.OperationalError("INSERT", None, DiskFull("no space")))
    for _ in range(MAX_ATTEMPTS):
        api.recompute(video)
    assert runs(api, video)[0] == ("failed", "DiskFull: no space")
    monkeypatch.undo()
    api.recompute(video)
    assert not api.consensus(video)["stale"]


def test_a_video_that_keeps_failing_moves_to_the_long_queue(api, video, database, monkeypatch):
    fail_with(monkeypatch, RuntimeError())
    for is_long in (False, True):
        api.recompute(video)
        with database.transaction() as session:
            assert is_long_run(session, video) == is_long


def test_a_refusal_is_not_tried_again(api, video, monkeypatch):
    fail_with(monkeypatch, InvalidInput("too many ants"))
    api.recompute(video)
    sweep_after(api, video, 600)
    assert runs(api, video) == [("failed", "too many ants")]


def test_only_big_problems_go_to_the_long_queue(api, video, database):
    big = api.video(min_submissions=1, frame_count=1_000_000, frame_step=2)
    api.play(big)
    with database.transaction() as session:
        assert (is_long_run(session, video), is_long_run(session, big)) == (False, True)
