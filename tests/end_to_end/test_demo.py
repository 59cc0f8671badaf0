"""`angryants demo`, as a newcomer meets it."""

import shlex
import socket
from contextlib import ExitStack, contextmanager, suppress

import httpx
import numpy as np

from app.cli.demo import demo_colony
from tests.processes import alive, start


@contextmanager
def demo(*arguments, env=None):
    """Yield a client that is set up from nothing but the last line, and that line's address."""
    with start("demo", *arguments, env=env) as running:
        running.wait_for(lambda: "/consensus\n" in running.output, seconds=180)
        curl, flag, header, url = shlex.split(running.output.splitlines()[-1])
        assert (curl, flag) == ("curl", "-H")
        base_url = url.partition("/videos")[0]
        headers = dict([header.split(": ")])
        with httpx.Client(
            base_url=base_url, headers=headers, timeout=60, trust_env=False
        ) as client:
            yield client, url
        assert running.output.endswith(f"{url}\n")
        started = running.descendants()
        running.process.terminate()
        assert running.process.wait(60) == 0
        assert not alive(started)


def test_the_demo_serves_a_consensus_at_every_start(tmp_path):
    outside = {
        "ANGRYANTS_DATABASE_URL": f"postgresql:///real?host={tmp_path}/absent",
        "ANGRYANTS_BROKER_URL": f"redis+socket://{tmp_path}/absent.sock",
        "ANGRYANTS_DATA_DIR": tmp_path / "real",
    }
    with demo("--port", 0, "--data-dir", tmp_path / "demo", env=outside) as (client, url):
        first, first_key = client.get(url).json(), client.headers["Authorization"]
        player = {"Authorization": f"Bearer {client.post('/players', json={}).json()['token']}"}
        lease = client.post("/assignments", json={"playable": True}, headers=player).json()
        film = client.get(client.base_url.join(lease["playback"]["url"]))
        assert film.headers["content-type"] == "video/mp4"
        assert client.get("/videos/1/following").json()["state"] == "done"
        assert any(
            lease["ant"] in doubt["ants"] and doubt["first_frame"] < lease["frames"][-1]
            for doubt in first["doubts"]
        )
        unplayed = [p for track in first["tracks"] for p in track["points"] if not p["support"]]
        assert sum(point["x"] is not None for point in unplayed) > 300  # of 496

    points = [[(p["x"], p["y"]) for p in track["points"]] for track in first["tracks"]]
    truth = demo_colony().tracks(first["video"]["frame_step"])
    errors = np.linalg.norm(np.array(points, float) - truth.positions, axis=2)
    assert (first["method"], first["stale"]) == ("flow", False)
    assert (errors < 15).mean() > 0.85
    assert not (tmp_path / "real").exists()

    with ExitStack() as stack:
        with suppress(OSError):  # if it is taken already, so much the better
            stack.enter_context(socket.create_server(("127.0.0.1", 8000)))
        client, url = stack.enter_context(demo("--data-dir", tmp_path / "demo"))

        assert httpx.URL(url).port != 8000
        assert client.headers["Authorization"] != first_key
        assert client.get(url).json() == first
        assert client.get("/videos/1/media").json()["playback"] == lease["playback"]
        assert client.get("/videos").json()["total"] == 1
        assert client.get("/videos/1/trajectories").json()["total"] == first["trajectory_count"]
