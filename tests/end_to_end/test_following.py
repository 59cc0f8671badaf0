"""A real worker follows a video in parts, and is killed."""

import signal
import time
from datetime import timedelta

import numpy as np
import pytest
from sqlalchemy import func, select, text, update

from app.ops.embedded.valkey import run_valkey
from app.research.simulation.colony import first_sightings, generate_colony
from app.research.simulation.rendering import render_colony
from app.research.simulation.scene import Scene
from app.services.videos.following import job
from app.storage.following import sweep_followings
from app.storage.tables.following import Following, FollowingPart
from tests.processes import start
from tests.videos_made import follow_ants, upload

SCENE = Scene(ants=1, width=96, height=64, ant_length=16, frame_count=301, speed=1, resting=0)
PARTS = select(FollowingPart.attempts, FollowingPart.tracklets.is_not(None)).order_by("id")
IS_BLOCKING = text(
    "SELECT count(*) FROM pg_locks "
    "WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid))"
)


@pytest.fixture
def broker_url(tmp_path_factory):
    """Of its own, since the shared one holds other tests' jobs."""
    with run_valkey(tmp_path_factory.mktemp("valkey")) as server:
        yield server.url


def test_a_killed_worker_loses_no_finished_part(api, settings, tmp_path, monkeypatch):
    colony = generate_colony(SCENE)
    render_colony(colony, tmp_path / "colony.mp4")
    [(name, _, x, y)] = first_sightings(colony.tracks())
    measures = {name: getattr(SCENE, name) for name in ("width", "height", "fps", "frame_count")}
    video = api.video(**measures, ant_length=16, ants=[{"name": name, "x": x, "y": y}])
    upload(api, video, tmp_path / "colony.mp4")
    api.ok("PATCH", f"/videos/{video}", {"auto_track": True})
    monkeypatch.setattr(job, "PART_FRAMES", 100)
    assert follow_ants(api, video, jobs=1)["parts"] == 3
    env = {
        "ANGRYANTS_DATABASE_URL": settings.database_url,
        "ANGRYANTS_BROKER_URL": settings.broker_url,
        "ANGRYANTS_DATA_DIR": settings.data_dir,
    }

    def is_done_after_a_sweep():
        time.sleep(0.5)  # a job leaves once it has not been asked for again for a moment
        with api.client.app.state.database.transaction() as session:
            session.execute(update(Following).values(touched_at=func.now() - timedelta(hours=1)))
            sweep_followings(session)
            return session.scalar(select(Following.state)) == "done"

    with api.database.transaction() as session:
        # The worker follows the second part, takes the third, and then waits for this lock.
        session.get(FollowingPart, 3, with_for_update=True)
        with start("worker", "--concurrency", 1, env=env) as worker:
            worker.wait_for(lambda: session.scalar(IS_BLOCKING))
            for process in (*worker.descendants(), worker.process):
                process.send_signal(signal.SIGKILL)
        assert session.execute(PARTS).all() == [(1, True), (1, True), (0, False)]
        # One more attempt at a finished part would now fail the whole following.
        session.execute(update(FollowingPart).where(FollowingPart.id < 3).values(attempts=3))
    with start("worker", "--concurrency", 1, env=env) as worker:
        worker.wait_for(is_done_after_a_sweep)
        api.settled_consensus(video)
    points = api.consensus(video, every_frame=True)["tracks"][0]["points"]
    errors = np.array([(p["x"], p["y"]) for p in points]) - colony.tracks().positions[0]
    assert np.abs(errors).max() < 4
