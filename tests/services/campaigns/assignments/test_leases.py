from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import func, update

from app.limits import MAX_LIVE_LEASES
from app.services.campaigns.assignments.state import CONSENSUS_WAIT
from app.storage.tables.runs import RecomputeRequest
from tests.api_client import fields, walk
from tests.services.campaigns.assignments.asking import (
    ONE_ANT,
    answer,
    ask,
    expire_leases,
    progress,
)


def test_a_video_is_played_stretch_by_stretch_retires_and_reopens(api):
    video = api.video(ants=ONE_ANT, stretch_steps=5)
    first = [ask(api, video), ask(api, video)]
    assert first[0]["start"] == {"frame": 0, "x": 100, "y": 100}
    assert first[0]["frames"] == first[1]["frames"] == [0, 100, 200, 300, 400, 500]
    assert ask(api, video) is None
    for task, offset in zip(first, (4, 6), strict=True):
        answer(api, task, walk("a", task["frames"], offset))
    assert api.call("POST", "/assignments", secret=api.player()).headers["retry-after"]
    api.recompute(video)

    second = [ask(api, video, task["player"]) for task in first]
    point = api.consensus(video)["tracks"][0]["points"][4]
    assert second[0]["frames"] == list(range(400, 1001, 100))
    assert second[0]["start"] == pytest.approx({k: point[k] for k in ("frame", "x", "y")}, abs=0.01)
    for task in second:
        answer(api, task)
    api.recompute(video)
    assert ask(api) is None
    assert progress(api, video)["state"] == "retired"

    api.ok("PATCH", f"/videos/{video}", {"min_submissions": 3})
    assert ask(api, video, first[0]["player"]) is None
    assert ask(api)["frames"] == first[0]["frames"]
    assert progress(api, video)["state"] == "open"


def test_fifty_players_at_once_get_no_more_than_the_quota(api):
    video = api.video(min_submissions=3)
    players = [api.player() for _ in range(50)]
    with ThreadPoolExecutor(50) as pool:
        tasks = list(pool.map(lambda player: ask(api, video, player), players))
    assert sorted(task["ant"] for task in tasks if task) == [*"aaabbb"]


def test_an_expired_lease_goes_to_another_player_and_its_late_answer_is_kept(api):
    video = api.video(ants=ONE_ANT, min_submissions=1)
    slow = ask(api, video)
    assert ask(api, video) is None
    expire_leases(api)
    assert ask(api, video, slow["player"]) is None
    for task in (ask(api, video), slow):
        answer(api, task)
    api.recompute(video)
    assert api.consensus(video)["trajectory_count"] == 2


def test_a_lease_is_freed_when_it_is_given_back_or_its_player_is_banned(api):
    video = api.video(ants=ONE_ANT, min_submissions=1)
    task = ask(api, video)
    path = f"/assignments/{task['id']}"
    assert api.call("DELETE", path, secret=api.player()).status_code == 404
    api.ok("DELETE", path, secret=task["player"])
    assert ask(api, video, task["player"]) is None

    vandal = api.ok("POST", "/players", {})
    assert ask(api, video, vandal["token"])
    assert progress(api, video)["live_leases"] == 1
    api.ok("PATCH", f"/players/{vandal['id']}", {"banned": True})
    assert ask(api, video)


def test_a_player_sees_no_clicks_of_others_before_answering(api):
    video = api.video(ants=ONE_ANT)
    first, second = ask(api, video), ask(api, video)
    play = answer(api, first, walk("a", offset=7))
    api.ok("PATCH", f"/videos/{video}", {"min_submissions": 3})
    answer(api, second, walk("a", offset=7))
    third = ask(api, video)
    own = {"id", "player", "expires_at"}
    assert {key for key in third if third[key] != first[key]} <= own
    for path in (f"/videos/{video}/trajectories", f"/videos/{video}/consensus"):
        assert api.call("GET", path, secret=third["player"]).status_code == 403
    assert api.call("GET", f"/trajectories/{play}", secret=third["player"]).is_client_error


def test_videos_are_served_oldest_first_with_or_without_media(api):
    late = [{"name": "a", "x": 150, "y": 100, "frame": 250}]
    older, newer = api.video(ants=late), api.video(ants=ONE_ANT)
    player = api.player()
    assert ask(api, player=player, playable=True) is None
    first, second = ask(api, player=player), ask(api, player=player)
    assert (first["video"], first["playback"], second["video"]) == (older, None, newer)
    assert first["frames"] == [250, *range(300, 1001, 100)]
    assert ask(api, api.video(ants=[])) is None
    assert fields(api.call("POST", "/assignments", {"video": 9}, secret=player), 404) == ["video"]


def test_one_player_cannot_hold_all_the_work(api):
    ants = [{"name": str(n), "x": 100 * n, "y": 100} for n in range(MAX_LIVE_LEASES + 1)]
    video, player = api.video(ants=ants), api.player()
    leased = [ask(api, video, player) for _ in ants]
    assert [task is not None for task in leased] == [True] * MAX_LIVE_LEASES + [False]


def test_stretches_go_on_from_the_median_when_no_consensus_comes(api):
    video = api.video(ants=ONE_ANT, stretch_steps=5)
    for offset in (4, 6):
        task = ask(api, video)
        answer(api, task, walk("a", task["frames"], offset))
    assert ask(api, video) is None
    with api.database.transaction() as session:
        session.execute(update(RecomputeRequest).values(created_at=func.now() - CONSENSUS_WAIT))
    assert ask(api, video)["start"] == {"frame": 400, "x": 180, "y": 105}


def test_a_play_that_started_no_run_gets_one_when_players_have_nothing_else(api):
    video, players = api.video(stretch_steps=5), [api.player(), api.player()]
    for player in players:
        api.play(video, "a", player=player)
    api.recompute(video)
    answer(api, ask(api, video, players[0]))
    assert not api.consensus(video)["stale"]
    assert api.call("POST", "/assignments", secret=players[0]).headers["retry-after"]
    api.recompute(video)
    assert ask(api, video, players[0])["frames"][-1] == 1000


@pytest.mark.parametrize("assigned", [False, True])
def test_steps_that_a_play_skipped_meet_no_quota(api, assigned):
    video = api.video(ants=ONE_ANT, min_submissions=3)
    points = walk("a", [0, 100, 200, 900, 1000])
    for _ in range(3):
        if assigned:
            answer(api, ask(api, video), points)
        else:
            api.play(video, "a", points)
    api.recompute(video)

    assert progress(api, video)["reason"] == "quota"
    assert progress(api, video)["clicks_made"] == 3 * 4
    assert set(ask(api, video)["frames"]) >= set(range(200, 901, 100))
