"""Plays at a video that was paused, or that takes only answers to assignments."""

import pytest

from tests.api_client import fields, walk
from tests.pages.dashboard.conftest import apps, client  # noqa: F401


def stored(api, video):
    return api.ok("GET", f"/videos/{video}/trajectories")["total"]


@pytest.mark.parametrize("assigned_only", [False, True])
def test_a_play_in_hand_at_a_pause_is_stored_once(api, assigned_only):
    video, player = api.video(assigned_only=assigned_only), api.player()
    lease = api.lease(video, player)
    api.set_access(video, "closed")

    outside = [{"frame": 0, "x": 5000, "y": 1}]
    assert fields(api.answer(lease, player, outside)) == ["points[0].x"]
    assert api.answer(lease, api.player()).status_code == 404
    first, retry = (api.answer(lease, player, key="one") for _ in range(2))

    assert (first.status_code, retry.json()) == (201, first.json())
    assert api.answer(lease, player, key="two").status_code == 404
    assert stored(api, video) == 1


def test_a_retry_after_a_pause_gets_its_id(api):
    video, player = api.video(), api.player()
    first = api.play(video, player=player, key="one")
    api.set_access(video, "closed")
    assert api.play(video, player=player, key="one") == first


def test_nobody_picks_an_ant_or_a_stretch_to_spoil(api):
    video, player = api.video(assigned_only=True, stretch_steps=3), api.player()
    lease = api.lease(video, player)
    other_ant = {**lease, "ant": "a" if lease["ant"] == "b" else "b"}

    assert fields(api.submit(video, player=player)) == ["assignment"]
    assert fields(api.answer(other_ant, player)) == ["assignment"]
    assert fields(api.answer(lease, api.player())) == ["assignment"]
    assert fields(api.answer(lease, player, walk(lease["ant"])))[0].endswith("].frame")
    assert api.answer(lease, player).status_code == 201
    assert fields(api.answer(lease, player), 409) == ["assignment"]

    unwanted = api.lease(video, player)
    api.ok("DELETE", f"/assignments/{unwanted['id']}", secret=player)
    assert fields(api.answer(unwanted, player), 409) == ["assignment"]
    assert stored(api, video) == 1


def test_an_admin_imports_into_a_draft(api):
    video = api.video(access="closed", assigned_only=True)
    body = {"plays": [{"play": "1", "player": "p", "ant": "a", "points": walk()}]}
    counts = [api.ok("POST", f"/videos/{video}/imports", body) for _ in range(2)]
    assert counts == [{"added": 1, "skipped": 0}, {"added": 0, "skipped": 1}]
