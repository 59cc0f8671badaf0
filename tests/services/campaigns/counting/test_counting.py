"""Counting over the API, from an upload to an ant list."""

import pytest

from tests.api_client import fields
from tests.videos_made import numbered_video, upload

ANTS = [(30, 30), (42, 30), (150, 80)]


@pytest.fixture
def video(api, tmp_path):
    video = api.ok("POST", "/videos", {"name": "new", "ant_length": 30, "min_submissions": 2})["id"]
    upload(api, video, numbered_video(tmp_path / "clip.mp4", 2))
    return video


def count(api, video, clicks, player=None):
    body = {"points": [{"x": x, "y": y} for x, y in clicks]}
    return api.call("POST", f"/videos/{video}/counts", body, secret=player or api.player())


def starts(api, video):
    return [(ant["x"], ant["y"]) for ant in api.ok("GET", f"/videos/{video}")["ants"]]


def test_tracking_opens_when_enough_players_agree(api, client, video):
    api.video(ants=[])  # it has no picture to count in
    player = api.player()
    task = api.ok("POST", "/counting-tasks", {}, secret=player)
    assert (task["video"], task["width"], task["height"]) == (video, 192, 108)
    assert client.get(task["still_url"]).headers["content-type"] == "image/jpeg"

    first = count(api, video, ANTS, player).json()
    assert (first["open"], first["ants"]) == (True, None)
    assert count(api, video, ANTS, player).json() == first
    assert fields(count(api, video, ANTS[:1], player), 409) == ["points"]
    assert api.call("POST", "/counting-tasks", secret=player).status_code == 204
    assert count(api, video, [(100, 10), (10, 100)]).json()["open"]
    assert count(api, video, [*ANTS, ANTS[0]]).json()["ants"] == 3

    assert starts(api, video) == ANTS
    assert api.call("POST", "/counting-tasks", secret=api.player()).status_code == 204
    assert count(api, video, ANTS[:2]).status_code == 201
    state = api.ok("GET", f"/videos/{video}/counts")
    assert (state["open"], state["needed"]) == (False, 0)
    assert [item["agreement"] for item in state["counts"]] == [1, 0, 1, 0.8]
    assert starts(api, video) == ANTS


def test_an_admin_closes_early_and_banned_players_do_not_count(api, video):
    path = f"/videos/{video}/counts"
    assert fields(count(api, video, [(10, 10), (193, 10)])) == ["points[1].x"]
    assert count(api, video, []).json()["open"]
    assert api.call("POST", f"{path}/close").status_code == 409
    count(api, video, [(100, 10)])
    for item in api.ok("GET", path)["counts"]:
        api.ok("PATCH", f"/players/{item['player']}", {"banned": True})
    count(api, video, ANTS)
    state = api.ok("GET", path)
    assert (state["open"], state["needed"], len(state["spots"])) == (True, 1, 3)

    api.ok("POST", f"{path}/close")

    assert starts(api, video) == ANTS
    assert api.call("POST", f"{path}/close").status_code == 409
