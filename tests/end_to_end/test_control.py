"""An admin's control of a video, on a real `angryants serve` with its workers."""

import re
from contextlib import closing
from pathlib import Path

import pytest
from sqlalchemy import text

from app.storage.database import Database
from tests.api_client import Api, fields, walk
from tests.processes import serve
from tests.services.videos.test_deletion import leftovers
from tests.videos_made import numbered_video

SABOTEUR = Path(__file__).parents[1] / "faults" / "saboteur"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("control")


@pytest.fixture(scope="module")
def database_url(create_database):
    return create_database()


@pytest.fixture(scope="module")
def server(folder, database_url):
    env = {
        "ANGRYANTS_DATABASE_URL": database_url,
        "PYTHONPATH": SABOTEUR,
        "SABOTEUR_FOLDER": folder,
        "ANGRYANTS_RATE_LIMITS": "off",
    }
    with serve(folder / "data", env) as running:
        yield running


@pytest.fixture
def api(server):
    with closing(server.root_client()) as client:
        yield Api(client)


def test_plays_posted_unasked_cannot_reopen_a_finished_video(api):
    video = api.video(method="median", adaptive=False)
    for ant in "abab":
        api.play(video, ant)
    finished = api.settled_consensus(video)
    spoiling = api.play(video, "a", walk("b"))
    assert api.settled_consensus(video)["trajectory_count"] == 5

    api.ok("PATCH", f"/videos/{video}", {"assigned_only": True})
    api.ok("PATCH", f"/trajectories/{spoiling}", {"excluded": True})
    restored = api.settled_consensus(video)
    assert fields(api.submit(video, "a", walk("b"))) == ["assignment"]

    assert restored["tracks"] == finished["tracks"]
    assert api.consensus(video) == restored
    assert api.ok("GET", f"/videos/{video}/progress")["state"] == "retired"
    api.ok("DELETE", f"/videos/{video}")


def test_deleting_during_a_run_a_conversion_and_a_download(api, server, folder, database_url):
    logged = len(server.output)
    video = api.ok("POST", "/videos", {"name": "nest", "min_submissions": 1, "method": "median"})[
        "id"
    ]
    at, media = f"/videos/{video}", folder / "data" / "media"
    api.ok("PUT", f"{at}/media", content=numbered_video(folder / "short.mp4", 5).read_bytes())
    playback = server.wait_for(lambda: api.ok("GET", f"{at}/media")["playback"])
    api.ok("POST", f"{at}/ants", {"ants": [{"name": "a", "x": 1, "y": 1}]})
    [copy] = media.glob("*/video.mp4")
    with copy.open("ab") as file:
        file.truncate(64 * 2**20)  # more than the sockets hold
    (folder / "hold").touch()
    api.play(video, "a", [{"frame": 0, "x": 1, "y": 1}])
    [held] = server.wait_for(lambda: list(folder.glob("held-*")))
    api.ok("PUT", f"{at}/media", content=numbered_video(folder / "long.mp4", 1000).read_bytes())

    with api.client.stream("GET", playback["url"]) as download:
        server.wait_for(lambda: list(media.glob("drafts/*")))
        assert api.ok("GET", f"{at}/media")["state"] == "processing"
        assert api.call("DELETE", at).status_code == 204
        assert not copy.exists()
        assert len(download.read()) == 64 * 2**20
    held.unlink()

    with closing(Database(database_url)) as database:
        locks = text("SELECT count(*) FROM pg_locks WHERE locktype = 'advisory'")
        with database.engine.connect() as connection:
            server.wait_for(lambda: not connection.scalar(locks))
        server.wait_for(lambda: not leftovers(database, media))
    assert not re.findall(r'.*"level": "(?:warning|error)".*', server.output[logged:])
