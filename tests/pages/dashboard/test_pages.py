import re

import pytest
from sqlalchemy import exc

from app.errors import InvalidInput
from app.services.results import overlays
from app.storage.jobs.broker import make_celery
from tests.api_client import walk
from tests.pages.dashboard.visitor import LOWER, meeting_video, scribble, tracks_csv, words

TABS = [
    "",
    "/watch",
    "/doubts",
    "/ants",
    "/plays",
    "/versions",
    "/behaviour",
    "/files",
    "/settings",
]


def test_empty_pages_say_what_comes_next(api, admin):
    assert "No videos yet" in admin.read("/")
    assert "Nobody has played yet" in admin.read("/players")
    unmeasured, unplayed = api.ok("POST", "/videos", {"name": "bare"})["id"], api.video()
    pages = {tab: admin.read(f"/videos/{unmeasured}{tab}") for tab in TABS}
    assert "waits for the video file" in pages[""]
    assert "no picture yet" in pages["/watch"]
    pages = {tab: admin.read(f"/videos/{unplayed}{tab}") for tab in TABS}
    assert "plays from 2 players" in pages["/doubts"]
    assert "no media file" in pages["/watch"]
    left = api.ok("GET", f"/videos/{unplayed}/progress")["clicks_left"]
    assert f"Clicks left about {left} " in pages[""]
    starts = admin.get(f"/videos/{unplayed}/others").json()["tracks"]
    assert [track["points"] for track in starts] == [[[100, 100]], [[100, 400]]]


def test_bad_addresses_and_outages_get_pages(api, admin, monkeypatch, tmp_path):
    video = api.solved_video()
    for path in (
        "/nowhere",
        "/videos/9",
        "/videos/x",
        f"/players/{10**30}",
        "/videos/1/versions/0",
    ):
        assert "Go to the overview" in admin.read(path, 404)
    for query in ({"ant": "\0"}, {"page": 0}, {"order": "odd"}):
        assert "has a bad" in admin.read(f"/videos/{video}/plays", 422, **query)
    assert "#1" in admin.read(f"/videos/{video}/plays", page=10**30)
    api.client.app.state.celery.close()
    api.client.app.state.celery = make_celery(f"redis+socket://{tmp_path}/absent")
    assert "queue cannot be reached" in admin.read("/")

    def refuse():
        raise exc.OperationalError("", {}, OSError("gone"))

    monkeypatch.setattr(api.client.app.state.database, "transaction", refuse)
    assert "database is unavailable" in admin.read("/", 503)


def test_a_failed_run_shows_its_reason_until_a_retry_has_worked(api, admin, monkeypatch):
    def refuse(*_):
        raise InvalidInput("the graph is too large")

    with monkeypatch.context() as patch:
        patch.setattr("app.services.results.runs.runner.solve_with_spans", refuse)
        video = api.solved_video()
    for path in ("/", f"/videos/{video}"):
        assert re.search("graph is too large.*Retry", admin.read(path))
    page = admin.send(f"/videos/{video}/runs", "/", trial_method="")
    assert "Trying again" in words(page)
    assert 'data-refresh="2"' in page.text
    api.recompute(video)
    page = admin.read("/")
    assert "too large" not in page
    assert "Version 1 Up to date" in page
    assert "4 today" in page
    assert "No worker is running" in page


def test_coverage_tells_covered_from_short_and_unplayed(api, admin):
    video = api.video(stretch_steps=5)
    for _ in range(2):
        api.play(video, "a", walk("a", range(0, 501, 100)))
    api.play(video, "b")
    bands = re.findall(r'<rect class="level-(\w+)" x="(\d+)"', admin.get(f"/videos/{video}").text)
    assert bands == [("full", "0"), ("none", "500"), ("short", "0")]


def test_the_worst_come_first_and_unsettled_spots_wait_for_the_admin(api, admin):
    video = meeting_video(api, spot_limit=0, target_confidence=0.999)
    vandal = api.player(nickname="Vandal")
    play = api.play(video, "a", scribble(), player=vandal)
    api.recompute(video)
    assert re.search(r"Last played \d+ Vandal", admin.read("/players"))
    assert f"Played #{play} Vandal" in admin.read(f"/videos/{video}/plays")
    assert re.search(
        "no crowd could settle.*a, b.*worst first", admin.read(f"/videos/{video}/doubts")
    )
    assert "Needs an admin" in admin.read("/")


def test_overlays_hold_the_chosen_ants_and_a_window_of_the_others(api, admin, monkeypatch):
    video = api.solved_video()
    misfiled = api.play(video, "b", walk("a"))
    excluded = api.play(video, "a", [*walk("a")[:2], {"frame": 200, "x": None, "y": None}])
    api.ok("PATCH", f"/trajectories/{excluded}", {"excluded": True})
    api.recompute(video)
    overlay = admin.get(f"/videos/{video}/overlay", ant="a").json()
    assert [track["ant"] for track in overlay["tracks"]] == ["a"]
    assert overlay["tracks"][0]["points"][10] == pytest.approx([300, 100], abs=0.5)
    assert {play["id"] for play in overlay["plays"]} == {1, 2, misfiled}
    shown = admin.get(f"/videos/{video}/overlay", play=excluded).json()["plays"]
    assert [play["points"] for play in shown] == [[[100, 100], [120, 100], [None, None]]]
    monkeypatch.setattr(overlays, "_POINTS_A_WINDOW", 1)
    for frame in (0, 650, 1000):
        window = admin.get(f"/videos/{video}/others", frame=frame).json()
        assert window["first"] <= frame <= window["last"]
        assert len(window["frames"]) == len(window["tracks"][1]["points"]) < 11


def test_versions_show_what_changed_and_how_methods_compare(api, admin):
    video = meeting_video(api)
    api.recompute(video)
    admin.send(f"/videos/{video}/pins", ant="b", frame=1000, x=730, y=LOWER)
    api.recompute(video)
    page = admin.read(f"/videos/{video}/versions/2")
    assert re.search("since version 1.*10 of 22 moved.*Pins 0 → 1", page)
    admin.send(f"/videos/{video}/runs", trial_method="mean")
    api.recompute(video)
    admin.upload(video, "truth", tracks_csv())
    rmse = api.ok("GET", f"/videos/{video}/evaluation", params={"version": 3})["mean_rmse"]
    page = admin.read(f"/videos/{video}/compare", left=2, right=3)
    assert "Version 2, flow Current" in page
    assert f"version 3, mean Mean RMSE {rmse:.1f} px" in page
    assert "Kept" in words(
        admin.send(f"/videos/{video}/versions/1/keep", f"/videos/{video}/versions", pinned="True")
    )
    download = admin.get(f"/videos/{video}/download/consensus", version=3)
    assert download.headers["content-disposition"].startswith("attachment; filename")
    assert download.json()["method"] == "mean"


def test_long_lists_are_paged(api, admin):
    video = api.video(ants=[{"name": f"ant {n}", "x": n, "y": n} for n in range(1, 61)])
    page = admin.read(f"/videos/{video}/ants", page=3)
    assert re.findall(r"ant (\d+)", page) == [str(n) for n in range(51, 61)]
    assert "51 to 60 of 60" in page
