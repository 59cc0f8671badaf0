from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.api_client import fields, walk


def stored(api, video):
    return api.ok("GET", f"/videos/{video}/trajectories")


def test_a_play_reads_back_exactly_as_it_was_sent(api):
    video = api.video()
    points = [
        {"frame": 250, "x": 0.1 + 0.2, "y": 540},
        {"frame": 3, "x": None, "y": None},
        {"frame": 250, "x": 960, "y": 0},
    ]
    play = api.play(video, "a", points)
    (item,) = stored(api, video)["items"]
    assert (item["id"], item["ant"], item["points"]) == (play, "a", points)


@pytest.mark.parametrize(
    ("point", "field"),
    [
        ({"frame": 1001}, "frame"),
        ({"frame": -1}, "frame"),
        ({"frame": 1.5}, "frame"),
        ({"frame": 10**30}, "frame"),
        ({"x": 960.1}, "x"),
        ({"y": -0.1}, "y"),
        ({"x": None}, "x"),
        ({"y": "7"}, "y"),
        ({"y": True}, "y"),
    ],
)
def test_a_bad_point_is_named_and_nothing_is_stored(api, point, field):
    video, points = api.video(), walk()
    points[2] |= point
    assert fields(api.submit(video, "a", points)) == [f"points[2].{field}"]
    assert stored(api, video)["total"] == 0


@pytest.mark.parametrize("number", ["NaN", "Infinity", "-Infinity", "1e999", "9" * 400])
def test_a_number_that_is_not_finite_is_named(api, number):
    body = f'{{"ant": "a", "points": [{{"frame": 0, "x": {number}, "y": 1}}]}}'
    headers = {"Content-Type": "application/json"}
    path = f"/videos/{api.video()}/trajectories"
    response = api.call("POST", path, secret=api.player(), content=body, headers=headers)
    assert fields(response) == ["points[0].x"]


def test_unknown_ants_videos_and_assignments_and_empty_plays_are_named(api):
    video = api.video()
    assert "'zed'" in api.submit(video, "zed", walk()).json()["detail"]
    assert fields(api.submit(video, "zed", walk())) == ["ant"]
    assert fields(api.submit(video + 1), 404) == ["video_id"]
    assert fields(api.submit(video, assignment=5)) == ["assignment"]
    assert fields(api.submit(video, "a", [])) == ["points"]


def test_retries_get_the_same_id_and_store_nothing_even_at_once(api):
    video, player = api.video(), api.player()
    with ThreadPoolExecutor(8) as pool:
        ids = set(pool.map(lambda _: api.play(video, player=player, key="k"), range(8)))
    assert len(ids) == stored(api, video)["total"] == 1


def test_a_key_belongs_to_its_player_and_its_play(api):
    video, player = api.video(), api.player()
    assert api.play(video, player=player, key="k") != api.play(video, key="k")
    reused = api.submit(video, "a", walk(offset=1), player=player, key="k")
    assert fields(reused, 409) == ["Idempotency-Key"]


def test_repeats_without_a_key_are_all_kept(api):
    video, player = api.video(), api.player()
    assert len({api.play(video, player=player) for _ in range(3)}) == 3


def test_plays_are_filtered_by_ant_and_player(api):
    video, player = api.video(), api.ok("POST", "/players")
    wanted = api.play(video, "b", player=player["token"])
    api.play(video, "a", player=player["token"])
    api.play(video, "b")
    found = api.ok("GET", f"/videos/{video}/trajectories?ant=b&player={player['id']}")
    assert [item["id"] for item in found["items"]] == [wanted]
