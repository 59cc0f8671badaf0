from tests.api_client import fields, walk

PLAYS = [
    {"play": "1", "player": "p1", "ant": "a", "points": walk()},
    {"play": "2", "player": "p1", "ant": "a", "points": walk()},
    {"play": "3", "player": "p2", "ant": "b", "points": walk("b")},
]


def test_a_second_import_adds_only_what_is_new(api):
    path = f"/videos/{api.video()}"
    assert api.ok("POST", f"{path}/imports", {"plays": PLAYS[:1]}) == {"added": 1, "skipped": 0}
    assert api.ok("POST", f"{path}/imports", {"plays": PLAYS}) == {"added": 2, "skipped": 1}
    first, second, third = api.ok("GET", f"{path}/trajectories")["items"]
    assert first["player"] == second["player"] != third["player"]


def test_one_file_can_go_into_two_videos(api):
    for video in (api.video(), api.video()):
        assert api.ok("POST", f"/videos/{video}/imports", {"plays": PLAYS})["added"] == 3


def test_a_bad_play_is_named_and_its_batch_is_not_stored(api):
    path = f"/videos/{api.video()}"
    plays = [*PLAYS, {**PLAYS[0], "ant": "zed"}]
    assert fields(api.call("POST", f"{path}/imports", {"plays": plays})) == ["plays[3].ant"]
    assert api.ok("GET", f"{path}/trajectories")["total"] == 0
