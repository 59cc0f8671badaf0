import re

from app.services.videos.schemas import VideoSettings
from tests.api_client import bearer
from tests.pages.dashboard.visitor import tracks_csv, words
from tests.videos_made import numbered_video, transcode


def error_beside(response, name):
    return re.search(f'id="error-{name}" data-outcome>([^<]*)', response.text)[1]


def test_errors_stand_beside_their_fields_once_and_the_input_is_kept(api, admin):
    page = admin.send("/new-video", "/new-video", name='"><b>\0', fps="long")
    assert "control characters" in error_beside(page, "name")
    assert "valid number" in error_beside(page, "fps")
    assert 'value="&#34;&gt;&lt;b&gt;' in page.text
    assert 'value="long"' in page.text
    assert error_beside(admin.send("/new-video", "/new-video", name=""), "name") == "Fill this in."
    page = admin.send("/new-video", "/new-video", name="nest", width="640", height="")
    assert "required" in error_beside(page, "height")
    assert "<details open>" in page.text
    assert not error_beside(admin.get("/new-video"), "height")
    assert api.ok("GET", "/videos")["total"] == 0


def test_a_video_is_made_and_every_setting_can_be_changed(api, admin):
    page = admin.send("/new-video", name="nest", width="64", height="48", fps="9", frame_count="9")
    assert page.url.path == "/dashboard/videos/1/setup"
    assert "Created “nest”" in words(page)
    inputs = re.findall(r'id="field-(\w+)"', page.text + admin.get("/videos/1/settings").text)
    # These two are set by publishing, and as `click_seconds`.
    assert VideoSettings.model_fields.keys() - inputs == {"access", "frame_step"}
    admin.send("/videos/1/settings", target_confidence="0.8", adaptive="False", pixels_per_mm="9")
    admin.send("/videos/1/settings", pixels_per_mm="")
    video = api.ok("GET", "/videos/1")
    assert (video["target_confidence"], video["adaptive"]) == (0.8, False)
    assert (video["pixels_per_mm"], video["name"]) == (None, "nest")


def test_a_key_is_shown_once_and_the_last_admin_key_stays(api, admin):
    page = admin.send("/keys", name="notebook", role="researcher")
    key = re.search(r'value="(researcher_[\w-]+)"', page.text)[1]
    assert page.headers["cache-control"] == "no-store"
    assert key not in admin.get("/keys").text
    assert api.client.get("/api/v1/videos", headers=bearer(key)).status_code == 200
    admin.send("/keys/2/revoke")
    assert api.client.get("/api/v1/videos", headers=bearer(key)).status_code == 401
    assert "the last admin key" in words(admin.send("/keys/1/revoke", "/keys"))


def test_a_refresh_leaves_the_notice_for_the_page(api, admin):
    admin.upload(api.video(), "truth", tracks_csv())
    assert "Loaded 2" not in admin.client.get("/players", headers={"X-Refresh": "1"}).text
    assert "Loaded 2 tracks." in admin.read("/players")


def test_moderation_recomputes_is_undone_and_is_logged(api, admin):
    video = api.solved_video()
    api.play(video, player=api.player(nickname="Ada"))
    for path, field in (("/plays/5/exclude", "excluded"), ("/players/5/ban", "banned")):
        for value, plays in (("true", 4), ("false", 5)):
            admin.send(path, **{field: value})
            api.recompute(video)
            assert api.consensus(video)["trajectory_count"] == plays
            assert ("#5" in admin.read(f"/videos/{video}/plays", order="excluded")) == (plays == 4)
    assert "Ada" in admin.read("/players", search="ad")
    assert "No player matches" in admin.read("/players", search="%")
    assert "Ada" not in words(admin.send("/players/5/erase", "/players/5"))
    actions = re.findall(r"<strong>(\w+)</strong> play", admin.get("/log").text)
    assert actions == ["Erased", "Unbanned", "Banned", "Restored", "Excluded"]


def test_files_of_tracks_and_plays_are_loaded_or_refused_with_a_reason(api, admin):
    video = api.video(ants=[])
    refused = admin.upload(video, "tracker", "ant,frame,x,y\na,0,left,1\n", name="mine.csv")
    assert refused.json()["detail"].startswith("mine.csv, line 2")
    assert admin.upload(video, "tracker", tracks_csv() + "a,5000,1,1\n").status_code == 204
    page = admin.read(f"/videos/{video}/files")
    assert "They gave the video 2 ants" in page
    assert "the video ends at 1,000" in page
    assert "a,5000,1" in admin.get(f"/videos/{video}/download/tracks/tracker").text
    admin.send(f"/videos/{video}/files/tracker/remove")
    assert api.call("GET", f"/videos/{video}/tracker").status_code == 404

    plays = "play,player,ant,frame,x,y\n1,p,a,0,100,100\n1,p,a,100,,\n"
    for bad, cause in (("2,p,zed,0,1,1", "no ant named"), (f"2,{'p' * 201},a,0,1,1", "line 4")):
        assert cause in admin.upload(video, "plays", plays + bad).json()["detail"]
    for notice in ("Added 1 play; 0 were", "Added 0 plays; 1 were"):
        admin.upload(video, "plays", plays)
        assert notice in admin.read(f"/videos/{video}/files")


def test_a_misfit_upload_can_be_accepted_and_the_counts_taken(api, admin, tmp_path):
    content = numbered_video(tmp_path / "nest.mp4", count=5).read_bytes()
    listed, counted = (
        api.video(ants=[{"name": "a", "x": 9, "y": 9}]),
        api.video(ants=[], ant_length=9),
    )
    for video in (listed, counted):
        assert admin.upload(video, "media", content).status_code == 204
        assert "Converting, 0%" in admin.read("/")
        transcode(api, video)
    assert "Use it anyway" in admin.read(f"/videos/{listed}/files")
    assert "Link for players" in words(
        admin.send(f"/videos/{listed}/accept-media", f"/videos/{listed}")
    )

    clicks = {"points": [{"x": 20, "y": 20}, {"x": 90, "y": 60}]}
    api.ok("POST", f"/videos/{counted}/counts", clicks, secret=api.player())
    assert "1 count so far, with 2 likely ants" in admin.read(f"/videos/{counted}/ants")
    admin.send(f"/videos/{counted}/counting/close")
    assert len(api.ok("GET", f"/videos/{counted}")["ants"]) == 2
