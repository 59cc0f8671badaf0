from tests.api_client import fields

LATE = {"name": "late", "frame": 300, "x": 5, "y": 6}


def test_an_ant_is_added_corrected_and_removed(api):
    video = api.solved_video()
    (ant,) = api.ok("POST", f"/videos/{video}/ants", {"ants": [LATE]})
    path = f"/videos/{video}/ants/{ant['id']}"
    assert api.ok("PUT", path, {**LATE, "name": "c", "x": 7}) == {**ant, "name": "c", "x": 7}
    api.recompute(video)
    assert [track["ant"] for track in api.consensus(video)["tracks"]] == ["a", "b", "c"]
    api.ok("DELETE", path)
    api.recompute(video)
    assert [track["ant"] for track in api.consensus(video)["tracks"]] == ["a", "b"]


def test_names_stay_unique(api):
    video = api.video()
    added = api.call("POST", f"/videos/{video}/ants", {"ants": [{**LATE, "name": "a"}]})
    assert fields(added) == ["ants[0].name"]
    assert fields(api.call("PUT", f"/videos/{video}/ants/2", {**LATE, "name": "a"}), 409) == [
        "name"
    ]


def test_a_played_ant_can_move_but_keeps_its_name_and_its_plays(api):
    video = api.video()
    api.play(video, "a")
    path = f"/videos/{video}/ants/1"
    assert api.ok("PUT", path, {**LATE, "name": "a"})["frame"] == 300
    assert fields(api.call("PUT", path, LATE), 409) == ["ant_id"]
    assert fields(api.call("DELETE", path), 409) == ["ant_id"]


def test_an_ant_keeps_its_name_while_a_player_follows_it(api):
    video, player = api.video(ants=[LATE]), api.player()
    lease = api.ok("POST", "/assignments", {"video": video}, secret=player)
    path, renamed = f"/videos/{video}/ants/1", {**LATE, "name": "c"}
    assert fields(api.call("PUT", path, renamed), 409) == ["ant_id"]
    api.ok("DELETE", f"/assignments/{lease['id']}", secret=player)
    assert api.ok("PUT", path, renamed)["name"] == "c"
