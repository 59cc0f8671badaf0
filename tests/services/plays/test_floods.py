"""One guest sends far more than any player would. All of it is stored, and little is loaded."""

import asyncio
import json

import numpy as np
from sqlalchemy import select

from app.limits import MAX_PLAY_POINTS, RUN_OVERLAP_PER_PLAYER, RUN_STEPS_PER_PLAYER
from app.services.plays.allowance import first_unused_plays
from app.storage.plays import pack_points, within_budget
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Video
from tests.api_client import fields, walk
from tests.pages.dashboard.visitor import Visitor
from tests.services.campaigns.assignments.asking import answer, ask, progress

LONGEST = np.arange(MAX_PLAY_POINTS) % 1001


def flood(api, video, frames, count, guest=None):
    """Stores a guest's plays of the first ant directly, as posting them would take long."""
    guest = guest or api.ok("POST", "/players", {})
    frames = np.asarray(frames)
    play = {
        "video_id": video,
        "ant_id": api.ok("GET", f"/videos/{video}")["ants"][0]["id"],
        "player_id": guest["id"],
        "first_frame": int(frames.min()),
        "last_frame": int(frames.max()),
        "point_count": len(frames),
        "points": pack_points(frames, np.full((len(frames), 2), 500.0)),
    }
    with api.database.transaction() as session:
        plays = [Trajectory(**play) for _ in range(count)]
        session.add_all(plays)
    return guest, [play.id for play in plays]


def test_the_longest_plays_are_kept_but_no_reader_or_run_loads_them_all(api):
    video = api.video()
    guest, ids = flood(api, video, LONGEST, 7)
    tasks = [ask(api, video) for _ in range(3)]
    honest = [answer(api, task) for task in tasks] + [api.play(video, "a")]
    api.recompute(video)

    first = api.ok("GET", f"/videos/{video}/trajectories", params={"after": ids[-2]})
    (longest,) = first["items"]
    assert (first["total"], len(longest["points"])) == (11, MAX_PLAY_POINTS)
    assert longest["over_allowance"]
    rest = api.ok("GET", first["next"].removeprefix("/api/v1"))
    assert ([play["id"] for play in rest["items"]], rest["next"]) == (honest, None)
    assert not any(play["over_allowance"] for play in rest["items"])

    assert api.ok("GET", f"/videos/{video}/versions/1")["trajectory_ids"] == ids[:5] + honest
    assert progress(api, video)["reason"] != "consensus"
    assert ask(api, video, guest["token"]) is None

    own = api.ok("GET", f"/trajectories/{ids[0]}/score", secret=guest["token"])["own"]
    assert len(own) == 5_000
    score = api.ok("GET", f"/trajectories/{honest[0]}/score", secret=tasks[0]["player"])
    assert score["score"] == 100

    admin = Visitor(api.client.app, api.admin_key)
    drawn = admin.get(f"/videos/{video}/overlay", ant="a").json()["plays"]
    assert honest[-1] in {play["id"] for play in drawn} <= set(honest)
    assert "2 plays by 1 player" in admin.read(f"/videos/{video}")
    assert admin.read(f"/videos/{video}/plays").count("Over the allowance") == 2

    api.ok("PATCH", f"/players/{guest['id']}", {"banned": True})
    api.recompute(video)
    assert api.consensus(video)["trajectory_count"] == len(honest)
    assert "allowance" not in admin.read(f"/videos/{video}")


def test_long_interpolations_and_heaps_of_plays_are_bounded_but_diligence_is_not(api):
    video, steps = api.video(frame_count=1_000_000), 10_000
    sparse, sparse_ids = flood(api, video, [0, 999_999], 9)
    heaped, heaped_ids = flood(api, video, [100, 200], RUN_OVERLAP_PER_PLAYER + 2)
    diligent, _ = flood(api, video, [100, 200], RUN_OVERLAP_PER_PLAYER)
    flood(api, video, [300, 400], RUN_OVERLAP_PER_PLAYER, diligent)
    points = [{"frame": frame, "x": 1, "y": 1} for frame in (0, 999_999)]
    imported = [{"play": n, "player": "p", "ant": "a", "points": points} for n in range(9)]
    api.ok("POST", f"/videos/{video}/imports", {"plays": imported})
    assert 4 * 2 * steps > RUN_STEPS_PER_PLAYER
    with api.database.snapshot() as session:
        assert first_unused_plays(session, session.get(Video, video)) == {
            sparse["id"]: sparse_ids[8],
            heaped["id"]: heaped_ids[RUN_OVERLAP_PER_PLAYER],
        }


def test_a_budget_is_shared_evenly_among_players(api):
    video = api.video()
    _, many = flood(api, video, range(200), 10)
    _, few = flood(api, video, range(100), 2)
    with api.database.snapshot() as session:
        for newest_first, kept in ((False, many[:2]), (True, many[-2:])):
            fits = within_budget(700, Trajectory.video_id == video, newest_first=newest_first)
            assert sorted(session.scalars(select(Trajectory.id).where(fits))) == kept + few


def test_only_a_play_may_be_a_large_body(api):
    body = {"points": [{"x": 1, "y": 1}] * 100_000}
    refusal = api.call("POST", f"/videos/{api.video()}/counts", body, secret=api.player())
    assert fields(refusal, 413) == ["body"]


def test_large_bodies_take_turns_and_slow_senders_hold_up_only_themselves(api):
    video, slow, other = api.video(), api.player(), api.player()
    body = json.dumps({"ant": "a", "points": walk() * 300}).encode()

    async def post(token, goes_on):
        headers = {
            "content-type": "application/json",
            "content-length": len(body),
            "authorization": f"Bearer {token}",
        }
        scope = {"type": "http", "method": "POST", "query_string": b""}
        scope["path"] = f"/api/v1/videos/{video}/trajectories"
        scope["headers"] = [(k.encode(), str(v).encode()) for k, v in headers.items()]
        sent = []

        async def receive():
            readers.append(token)
            await goes_on.wait()
            return {"type": "http.request", "body": body}

        async def send(message):
            sent.append(message)

        await api.client.app(scope, receive, send)
        return sent[0]["status"]

    async def replay():
        later, now = asyncio.Event(), asyncio.Event()
        now.set()
        waiting = [asyncio.create_task(post(slow, later)) for _ in range(5)]
        while not readers:
            await asyncio.sleep(0.01)
        assert await post(other, now) == 201
        assert readers == [slow, other]
        later.set()
        return await asyncio.gather(*waiting)

    readers = []
    assert api.client.portal.call(replay) == [201] * 5
