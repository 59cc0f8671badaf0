from tests.api_client import fields


def plays_counted(api, video):
    api.recompute(video)
    return api.consensus(video)["trajectory_count"]


def log(api):
    return [entry["action"] for entry in api.ok("GET", "/audit")["items"]]


def test_excluding_a_play_recomputes_is_logged_and_can_be_undone(api):
    video = api.solved_video()
    for _ in range(2):
        api.ok("PATCH", "/trajectories/1", {"excluded": True})
    assert plays_counted(api, video) == 3
    assert api.consensus(video)["tracks"][0]["provisional"]
    api.ok("PATCH", "/trajectories/1", {"excluded": False})
    assert plays_counted(api, video) == 4
    assert log(api) == ["restored", "excluded"]


def test_a_ban_reaches_every_video_of_the_player_and_can_be_undone(api):
    videos, vandal = [api.solved_video(), api.solved_video()], api.ok("POST", "/players")
    for video in videos:
        api.play(video, player=vandal["token"])
        assert plays_counted(api, video) == 5
    api.ok("PATCH", f"/players/{vandal['id']}", {"banned": True})
    assert [plays_counted(api, video) for video in videos] == [4, 4]
    assert fields(api.submit(videos[0], player=vandal["token"]), 403) == ["Authorization"]
    api.ok("PATCH", f"/players/{vandal['id']}", {"banned": False})
    assert [plays_counted(api, video) for video in videos] == [5, 5]
    assert log(api) == ["unbanned", "banned"]


def test_a_banned_player_does_not_fill_a_quota(api):
    video, vandal = api.video(), api.ok("POST", "/players")
    api.play(video, player=vandal["token"])
    api.ok("PATCH", f"/players/{vandal['id']}", {"banned": True})
    api.play(video)
    api.recompute(video)
    assert api.call("GET", f"/videos/{video}/consensus").status_code == 404


def test_an_erased_player_leaves_only_anonymous_clicks(api, database):
    video, player = api.solved_video(), api.ok("POST", "/players", {"nickname": "Forget me"})
    api.play(video, player=player["token"])
    api.ok("DELETE", f"/players/{player['id']}")
    assert api.call("GET", "/players/me", secret=player["token"]).status_code == 401
    assert plays_counted(api, video) == 5
    with database.engine.connect() as connection:
        assert connection.exec_driver_sql("SELECT count(nickname) FROM players").scalar() == 0
    assert log(api) == ["erased"]
