"""The part to track and the capture rate, from the settings to every result."""

import csv
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from app.analysis.interpolation import links
from app.consensus import Tracks
from app.services.videos.geometry import Geometry
from tests.api.exports.test_reproduce import assert_reproduces, download
from tests.api_client import fields, walk
from tests.pages.dashboard.visitor import Visitor
from tests.videos_made import numbered_video, upload, variable_times

CASES = Path(__file__).parents[2] / "formats/video/cases"
PART = {"first_frame": 130, "last_frame": 871}
STEPS = [130, *range(200, 801, 100), 871]


def test_the_steps_are_the_parts_ends_and_the_multiples_between():
    for first, last, step in product([None, 0, 3, 10], [None, 10, 11, 12], [1, 5, 10, 50]):
        geometry = Geometry(9, 9, 30, 13, step, first, last)
        expected = [f for f in geometry.part if f % step == 0 or f in (first, last)]
        assert (geometry.steps.tolist(), geometry.step_count) == (expected, len(expected))


@pytest.mark.parametrize(
    ("frames", "linked"),
    [
        ([0, 150, 152], [True, True]),
        ([29, 30, 60, 61], [True, True, True]),
        ([0, 1, 1000, 1001], [True, False, True]),  # no part's steps, so a gap
    ],
)
def test_a_short_parts_uneven_ends_make_no_gap(frames, linked):
    tracks = Tracks(("a",), np.array(frames), np.zeros((1, len(frames), 2)))
    assert links(tracks)[0, :-1].tolist() == linked


def test_a_campaign_asks_for_the_part_to_its_last_frame(api):
    ants = [{"name": ant, **walk(ant, [130])[0]} for ant in "ab"]
    video = api.video(ants=[{n: ant[n] for n in ("name", "x", "y")} for ant in ants], **PART)
    api.play(video, "a", walk("a", [0, 100]))  # before the part
    api.play(video, "a", walk("a", [900, 1000]))
    for player in (api.player(), api.player()):
        while task := api.ok("POST", "/assignments", {"video": video}, secret=player):
            assert task["frames"] == STEPS
            points = walk(task["ant"], task["frames"])
            play = api.play(video, task["ant"], points, player=player, assignment=task["id"])
    api.recompute(video)

    assert api.ok("GET", f"/trajectories/{play}/score", secret=player)["score"] == 100
    assert api.ok("GET", f"/videos/{video}/progress")["state"] == "retired"
    for track in api.consensus(video)["tracks"]:
        assert [(p["frame"], p["x"]) for p in track["points"]] == [
            (p["frame"], pytest.approx(p["x"], abs=0.1)) for p in walk("a", STEPS)
        ]
    mot = api.call("GET", f"/videos/{video}/consensus?format=mot").text.splitlines()
    assert {int(row.split(",")[0]) - 1 for row in mot} == set(range(130, 872))
    pin = {"ant": "a", "x": 274, "y": 100}
    api.ok("POST", f"/videos/{video}/pins", {**pin, "frame": 871})
    for frame in (100, 870, 900):
        response = api.call("POST", f"/videos/{video}/pins", {**pin, "frame": frame})
        assert fields(response) == ["frame"]

    api.ok("PATCH", f"/videos/{video}", {"last_frame": 950})
    api.recompute(video)
    assert api.ok("POST", "/assignments", {}, secret=api.player())["frames"][-2:] == [900, 950]


def test_a_part_must_fit_the_video_and_hold_its_ants(api):
    path = f"/videos/{api.video(ants=[], **PART)}"
    for field, frame in (("last_frame", 1001), ("last_frame", 129)):
        assert fields(api.call("PATCH", path, {field: frame})) == [field]
    ant = {"name": "a", "x": 1, "y": 1}
    refused = api.call("POST", f"{path}/ants", {"ants": [{**ant, "frame": 0}]})
    assert fields(refused) == ["ants[0].frame"]
    api.ok("PUT", f"{path}/tracker", content="ant,frame,x,y\na,0,1,1\na,130,2,2\nb,900,500,3\n")
    assert [(a["name"], a["frame"]) for a in api.ok("GET", path)["ants"]] == [("a", 130)]
    assert fields(api.call("PATCH", path, {"first_frame": 131})) == ["first_frame"]


@pytest.mark.parametrize("capture_fps", [None, 0.5])
def test_a_part_is_reproduced_with_its_times(api, tmp_path, monkeypatch, capture_fps):
    monkeypatch.chdir(tmp_path)
    times, steps = variable_times(30), [3, 10, 20, 27]
    settings = {"first_frame": 3, "last_frame": 27, "frame_step": 10, "capture_fps": capture_fps}
    video = api.ok("POST", "/videos", {"name": "n", "min_submissions": 1, **settings})["id"]
    upload(api, video, numbered_video(tmp_path / "clip.mov", 30, times=times))
    api.ok("POST", f"/videos/{video}/ants", {"ants": [{"name": "a", "x": 3, "y": 9}]})
    api.play(video, "a", [{"frame": frame, "x": frame, "y": 9} for frame in steps])
    api.recompute(video)

    seconds = [point["time_s"] for point in api.consensus(video)["tracks"][0]["points"]]
    assert seconds == pytest.approx(np.divide(steps, capture_fps) if capture_fps else times[steps])
    download(api, video, 1)
    assert_reproduces(api, video, 1, "", ["csv", "deeplabcut"])


def test_a_changed_capture_rate_reaches_every_result_of_an_existing_version(api):
    video, admin = api.solved_video(pixels_per_mm=2), Visitor(api.client.app, api.admin_key)
    formats = ("json", "csv", "deeplabcut", "mot")
    paths = [f"consensus?format={format_}" for format_ in formats]
    paths += ["consensus?every_frame=true"]
    paths += ["activity", "contacts?within=400", "network?within=400", "plots/occupancy"]

    def fetch():
        return {path: api.call("GET", f"/videos/{video}/{path}") for path in paths}

    before, page = fetch(), admin.read(f"/videos/{video}/behaviour")
    assert api.ok("GET", f"/videos/{video}")["capture_fps"] is None

    api.ok("PATCH", f"/videos/{video}", {"capture_fps": 2})

    after = fetch()
    for path in paths:
        assert after[path].headers["etag"] != before[path].headers["etag"], path
        assert "_2fps_" in after[path].headers["content-disposition"], path
    document = after["consensus?format=json"].json()
    assert (document["version"], document["stale"], document["video"]["fps"]) == (1, False, 2)
    assert document["tracks"][0]["points"][-1]["time_s"] == 500
    assert after["consensus?every_frame=true"].json()["tracks"][0]["points"][7]["time_s"] == 3.5
    *_, last = csv.DictReader(after["consensus?format=csv"].text.splitlines())
    assert float(last["time_s"]) == 500
    assert after["activity"].json()["items"][0]["speed_mm_s"] == pytest.approx(0.2, rel=0.01)
    assert after["contacts?within=400"].json()["items"][0]["duration_s"] == 500
    assert ">500" in after["network?within=400"].text
    assert after["plots/occupancy"].content != before["plots/occupancy"].content
    assert api.ok("GET", f"/videos/{video}/versions/1")["video"]["fps"] == 2
    assert "_2fps_" in api.call("GET", f"/videos/{video}/plays").headers["content-disposition"]
    assert "every 3.3 s" in page
    assert "every 50.0 s" in admin.read(f"/videos/{video}/behaviour")
    assert "8:20" in admin.read(f"/videos/{video}")
    api.ok("PATCH", f"/videos/{video}", {"capture_fps": None})
    assert fetch()["activity"].content == before["activity"].content


@pytest.mark.parametrize(
    ("file", "given", "capture_fps"),
    [
        ("time-lapse.mp4", {"capture_fps": 1}, 1),
        ("time-lapse.mp4", {"fps": 1}, 1),
        ("time-lapse.mp4", {"fps": 30}, None),  # a guess at the file's own
        ("raw.h264", {"fps": 24}, 24),
    ],
)
def test_the_admins_rate_outlasts_an_upload(api, file, given, capture_fps):
    video = api.video(ants=[], **given)
    for _ in range(2):
        media = upload(api, video, CASES / file)
        stored = api.ok("GET", f"/videos/{video}")
        assert (media["state"], stored["fps"]) == ("ready", media["measures"]["fps"])
        assert stored["capture_fps"] == capture_fps
