from tests.api_client import fields


def test_the_root_leads_to_the_game_which_may_run_only_its_own_files(client):
    page = client.get("/?video=3")
    assert page.url.raw_path == b"/play?video=3"
    policy = page.headers["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "unsafe" not in policy
    script = client.get("/play/static/js/main.js")
    assert script.headers["Content-Type"].startswith("text/javascript")
    assert script.headers["Cache-Control"] == "no-cache"
    for path in ("nothing.js", "%2e%2e/pages.py", "%00"):
        assert client.get(f"/play/static/{path}").status_code == 404


def test_the_lobby_follows_a_video_from_upload_to_done(api, playable):
    player = api.player()

    def state(video):
        api.call("POST", "/assignments", {"video": video}, secret=api.player())
        return api.ok("GET", f"/videos/{video}/lobby", secret=player)["state"]

    assert state(api.video()) == "preparing"
    video = playable(ants=[], min_submissions=1, adaptive=False, method="median")
    assert state(video) == "counting"
    api.ok("POST", f"/videos/{video}/ants", {"ants": [{"name": "a", "x": 40, "y": 80}]})
    assert state(video) == "tracking"
    api.play(video, "a", [{"frame": frame, "x": 40, "y": 80} for frame in range(0, 21, 5)])
    api.recompute(video)
    assert state(video) == "done"
    assert fields(api.call("GET", "/videos/99/lobby", secret=player), 404) == ["video_id"]
