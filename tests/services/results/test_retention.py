from datetime import UTC, datetime, timedelta

from sqlalchemy import update

from app.services.results.retention import prune_runs, prune_versions
from app.storage.tables.runs import Run, Version
from tests.api_client import fields

MARCH = datetime(2024, 3, 1, 12, tzinfo=UTC)


def video_with_versions(api, count):
    video = api.solved_video(method="median")
    for _ in range(count - 1):
        run(api, video)
    return video


def run(api, video, **body):
    api.ok("POST", f"/videos/{video}/runs", body)
    api.recompute(video)


def backdate(api, numbers, moment):
    with api.database.transaction() as session:
        chosen = update(Version).where(Version.number.in_(numbers))
        session.execute(chosen.values(created_at=moment))


def kept_after_pruning(api, video, keep):
    with api.database.transaction() as session:
        prune_versions(session, keep)
    return sorted(item["version"] for item in api.ok("GET", f"/videos/{video}/versions")["items"])


def test_pruning_spares_the_kept_the_newest_and_each_days_last(api):
    video = video_with_versions(api, 7)
    backdate(api, [1, 2, 3], MARCH)
    backdate(api, [4, 5, 6, 7], MARCH + timedelta(days=1))
    assert api.ok("PATCH", f"/videos/{video}/versions/1", {"pinned": True})["pinned"]

    assert kept_after_pruning(api, video, keep=2) == [1, 3, 6, 7]
    gone = api.call("GET", f"/videos/{video}/consensus", params={"version": 2})
    assert fields(gone, 404) == ["version"]
    assert "pruned" in gone.json()["detail"]

    assert api.ok("PATCH", f"/videos/{video}/versions/1", {"kept": False})["kept"] is False
    assert kept_after_pruning(api, video, keep=2) == [3, 6, 7]
    assert [entry["action"] for entry in api.ok("GET", "/audit")["items"]] == [
        "unpinned",
        "pinned",
    ]


def test_young_versions_stay(api):
    assert kept_after_pruning(api, video_with_versions(api, 3), keep=1) == [1, 2, 3]


def test_trials_never_push_out_the_current_version_and_numbers_are_not_reused(api):
    video = video_with_versions(api, 2)
    for _ in range(2):
        run(api, video, trial_method="mean")
    backdate(api, [1, 2, 3, 4], MARCH)

    assert kept_after_pruning(api, video, keep=1) == [2, 4]
    run(api, video)
    assert api.consensus(video)["version"] == 5


def test_of_old_runs_only_the_last_stays(api):
    video = video_with_versions(api, 3)
    with api.database.transaction() as session:
        session.execute(update(Run).values(finished_at=MARCH))
        prune_runs(session)
    assert [run["version"] for run in api.ok("GET", f"/videos/{video}/runs")["items"]] == [3]
