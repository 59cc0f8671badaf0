"""Faults on one real service, in mid-load.

After each, `under_load` checks that every acknowledged play is stored exactly once, that the
consensus catches up unaided, and that the reader saw only whole versions.
"""

import json
import random
import re
from contextlib import ExitStack, closing
from itertools import pairwise
from signal import SIGINT, SIGKILL, SIGTERM

import pytest

from app.ops.embedded.valkey import valkey_url
from app.storage.due import MAX_ATTEMPTS
from app.storage.jobs.broker import make_celery, redis_client, send_job
from app.storage.jobs.names import LONG_QUEUE, RECOMPUTE, RECOMPUTE_LONG, Job
from tests.api_client import walk
from tests.faults.load import NO_ANSWER, under_load
from tests.faults.rig import Rig, frozen
from tests.processes import alive, assert_all_end, wait_for
from tests.scrape import scrape

QUICK_WORKER, POSTGRES, REDIS = "--queue quick", "bin/postgres", "valkey-server"


@pytest.fixture(scope="module")
def shared_rig(tmp_path_factory):
    with ExitStack() as stack:
        yield Rig(tmp_path_factory.mktemp("faults"), stack)


@pytest.fixture
def rig(shared_rig):
    yield shared_rig
    lines = shared_rig.serve.output.splitlines()
    print(*[line for line in lines if "app.web.access" not in line][-40:], sep="\n")


@pytest.fixture
def api(rig):
    return rig.api


@pytest.fixture
def broker(rig):
    with closing(make_celery(valkey_url(rig.data_dir))) as celery:
        yield celery


def runs(api, video):
    return api.ok("GET", f"/videos/{video}/runs")["items"]


def video_with_one_play(api, ant="a"):
    """Nothing rings for it again but the sweep."""
    video = api.video(min_submissions=1, ants=[{"name": ant, "x": 100, "y": 100}])
    api.play(video, ant, walk())
    return video


def test_the_api_is_killed(rig, api):
    with under_load(api, allowed=[NO_ANSWER]) as load:
        load.wait_for_plays(1)
        rig.end("app api", SIGKILL)


@pytest.mark.parametrize("victim", ["the solving process", "the whole worker"])
def test_a_worker_is_killed_in_mid_run(rig, api, victim):
    with under_load(api) as load, rig.in_mid_run() as solver:
        (solver if victim == "the solving process" else solver.parent()).kill()
        wait_for(lambda: not alive([solver]))
    assert any("the worker stopped" in (run["error"] or "") for run in runs(api, load.video))


def test_a_task_is_delivered_twice(rig, api, broker):
    def deliver_again():
        send_job(broker, Job(RECOMPUTE, load.video))
        send_job(broker, Job(RECOMPUTE_LONG, load.video, LONG_QUEUE))
        api.settled_consensus(video_with_one_play(api))  # which queues behind them

    with under_load(api) as load, rig.in_mid_run():
        deliver_again()
    before = runs(api, load.video)
    deliver_again()
    assert runs(api, load.video) == before
    for later, earlier in pairwise(before):
        assert earlier["finished_at"] <= later["started_at"]
        assert "the worker stopped" not in (earlier["error"] or "")


def test_solvers_that_break_crash_or_overrun_fail_and_hold_up_no_other_video(api):
    with under_load(api) as load:
        bad = {ant: video_with_one_play(api, ant) for ant in ("raises", "crashes", "overruns")}
        wait_for(lambda: runs(api, bad["overruns"]))
        meanwhile = video_with_one_play(api)
        api.settled_consensus(meanwhile)
        assert len(runs(api, bad["overruns"])) < MAX_ATTEMPTS
        load.wait_for_plays()
    wait_for(lambda: scrape(api.client)["videos_failed"] == len(bad))
    for ant, video in bad.items():
        assert [run["status"] for run in runs(api, video)] == ["failed"] * MAX_ATTEMPTS
        cause = "the solver broke" if ant == "raises" else "crashed or ran out of time"
        assert cause in runs(api, video)[0]["error"]


@pytest.mark.parametrize("fault", ["killed", "frozen"])
def test_plays_are_accepted_while_redis_is_down(rig, api, fault):
    outage = rig.down(REDIS, SIGKILL) if fault == "killed" else frozen(rig.child(REDIS))
    with under_load(api) as load, outage:
        quiet = video_with_one_play(api)
        assert api.client.get("/health/ready").json()["broker"] == "down"
        load.wait_for_plays(12)
    api.settled_consensus(quiet)
    wait_for(lambda: scrape(api.client).get("workers long") == 1)


def test_redis_is_emptied(rig, api, broker):
    with under_load(api), frozen(rig.child(QUICK_WORKER)), redis_client(broker) as redis:
        quiet = video_with_one_play(api)

        def job_is_waiting():
            headers = [json.loads(job)["headers"] for job in redis.lrange("quick", 0, -1)]
            return any(
                job["task"] == RECOMPUTE and f"[{quiet}]" in job["argsrepr"] for job in headers
            )

        wait_for(lambda: redis.llen("quick"))  # the frozen worker is no longer asking for one
        api.play(quiet)
        wait_for(job_is_waiting)
        redis.flushall()
    assert api.settled_consensus(quiet)["trajectory_count"] == 2


@pytest.mark.parametrize("signal", [SIGINT, SIGKILL], ids=["stopped", "killed"])
def test_postgres_is_restarted_in_mid_run(rig, api, signal):
    with under_load(api, allowed=[503]) as load, rig.in_mid_run(), rig.down(POSTGRES, signal):
        wait_for(lambda: 503 in load.refusals and not api.client.get("/health/ready").is_success)
        # The pool's own time-out is twice this.
        refusal = api.call("POST", "/players", timeout=10)
        assert (refusal.status_code, refusal.headers["Retry-After"]) == (503, "5")
        assert api.client.get("/health/live").is_success


def test_the_disk_is_full(rig, api):
    rig.need_small_disk()
    video, player = api.video(frame_count=20_000), api.player()
    points = [{"frame": frame, "x": random.random(), "y": 1} for frame in range(20_000)]
    with under_load(api, allowed=[503]) as load:
        with rig.disk_full():
            refusal = api.submit(video, points=points, player=player, key="long")
            upload = api.call("PUT", f"/videos/{video}/media", content=bytes(99_999), timeout=10)
            assert (refusal.status_code, upload.status_code) == (503, 503)
            assert "disk is full" in refusal.json()["detail"]
            wait_for(lambda: 503 in load.refusals)
        wait_for(lambda: api.submit(video, points=points, player=player, key="long").is_success)
    assert api.ok("GET", f"/videos/{video}/trajectories")["total"] == 1


def test_all_of_serve_is_killed_in_mid_run(rig, api):
    with under_load(api, allowed=[NO_ANSWER, 503]):
        with rig.in_mid_run():
            first_output = rig.serve.output
            assert_all_end(rig.serve, SIGKILL)
        rig.start()
    assert (first_output.count(rig.key), rig.serve.output.count("Admin key")) == (1, 0)
    assert not re.search(r"player_[\w-]{43}", first_output)


def test_it_stops_cleanly_in_mid_run(rig, api):
    """This one leaves the service stopped, so it comes last."""
    assert all(f"{rig.serve.url}/{page}" in rig.serve.output for page in ("play", "dashboard"))
    rig.end("app scheduler", SIGKILL)
    rig.child("app scheduler")
    with rig.in_mid_run(lambda: video_with_one_play(api)):
        before = rig.serve.output
        assert_all_end(rig.serve, SIGTERM)
    assert "Traceback" not in rig.serve.output.removeprefix(before)
    assert (rig.reach(rig.data_dir) / "postgres").exists()
    assert not (rig.reach(rig.data_dir) / "postgres" / "postmaster.pid").exists()
