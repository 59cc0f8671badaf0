"""An admin's control of a video, on a real `angryants serve` with its workers."""

import re
import time
from contextlib import closing
from pathlib import Path

import pytest
from sqlalchemy import text

from app.limits import MAX_LIVE_LEASES, RUN_STEPS_PER_PLAYER
from app.storage.database import Database
from tests.api_client import Api, fields, walk
from tests.processes import serve
from tests.services.campaigns.assignments.asking import ask
from tests.services.campaigns.counting.test_counting import ANTS, count, starts
from tests.services.campaigns.test_raids import MADE_UP, stand_still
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


def test_raiders_who_make_up_ants_and_sit_on_the_leases_are_undone(api, server, folder):
    settings = {"name": "raided", "ant_length": 20, "frame_step": 1, "method": "median"}
    video = api.ok("POST", "/videos", settings)["id"]
    at, raiders = f"/videos/{video}", [api.player() for _ in range(5)]
    api.ok("PUT", f"{at}/media", content=numbered_video(folder / "raid.mp4", 4).read_bytes())
    server.wait_for(lambda: api.ok("GET", f"{at}/media")["playback"])
    for raider in raiders[:3]:
        count(api, video, MADE_UP, raider)
    tasks = [task for raider in raiders * MAX_LIVE_LEASES if (task := ask(api, video, raider))]
    assert (starts(api, video), len(tasks) >= 21) == (MADE_UP, True)

    newcomer, deadline = api.player(), time.monotonic() + 45
    while not (answer := api.call("POST", "/assignments", secret=newcomer)).content:
        assert time.monotonic() < deadline
        time.sleep(int(answer.headers["Retry-After"]))
    for task in tasks:
        stand_still(api, task)
    assert len(api.settled_consensus(video)["tracks"]) == 7

    api.ok("POST", "/bans", {"video": video})
    api.ok("POST", f"{at}/counts/reopen")
    assert api.settled_consensus(video)["tracks"] == []
    for _ in range(3):
        count(api, video, ANTS)
    assert starts(api, video) == ANTS
    api.ok("DELETE", at)


def test_a_flood_is_stored_kept_out_of_the_run_and_banned(api):
    steps = RUN_STEPS_PER_PLAYER // 5
    video = api.video(
        frame_count=steps * 100, method="median", ants=[{"name": "a", "x": 1, "y": 1}]
    )
    guest, points = api.ok("POST", "/players"), [{"frame": 0, "x": 1, "y": 1}]
    points.append({"frame": steps * 100 - 1, "x": 1, "y": 1})
    for _ in range(20):
        api.play(video, points=points, player=guest["token"])
    api.play(video), api.play(video)
    assert api.settled_consensus(video)["trajectory_count"] == 5 + 2
    stored = api.ok("GET", f"/videos/{video}/trajectories", params={"player": guest["id"]})
    assert [play["over_allowance"] for play in stored["items"]] == [False] * 5 + [True] * 15

    api.ok("PATCH", f"/players/{guest['id']}", {"banned": True})
    assert api.settled_consensus(video)["trajectory_count"] == 2
    api.ok("DELETE", f"/videos/{video}")
