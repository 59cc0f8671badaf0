"""Trackers and true tracks over the API."""

import numpy as np

from app.formats.source import Source
from app.formats.trackers import read_tracker
from app.storage.jobs.names import TALLY, Job
from tests.api_client import fields, walk

# Track 9 goes on where 7 was lost, and 12 is a newcomer.
BOXES = "".join(
    f"{frame + 1},{track},{x + frame / 7},{y},20,10,-1,-1,-1,-1\n"
    for track, x, y, frames in [
        (7, 91, 96, range(0, 400, 50)),
        (9, 91, 96, range(500, 1001, 50)),
        (12, 91, 396, range(550, 1001, 50)),
    ]
    for frame in frames
).encode()
TRUTH = "ant;frame;x;y\n" + "".join(f"a;{p['frame']};{p['x']};{p['y']}\n" for p in walk())


def test_a_tracker_supplies_the_ants_and_a_first_consensus(api):
    video = api.video(ants=[])

    loaded = api.ok("PUT", f"/videos/{video}/tracker", content=BOXES)

    assert (loaded["format"], loaded["names"]) == ("motchallenge", ["7", "9", "12"])
    assert (loaded["first_frame"], loaded["last_frame"], loaded["point_count"]) == (0, 1000, 29)
    assert (loaded["ants_added"], loaded["warnings"]) == (2, [])
    ants = api.ok("GET", f"/videos/{video}")["ants"]
    assert [(a["name"], a["frame"], a["y"]) for a in ants] == [("7", 0, 100), ("12", 600, 400)]
    api.recompute(video)
    assert api.consensus(video)["tracks"][0]["points"][0]["x"] == 100

    api.ok("DELETE", f"/videos/{video}/tracker")
    api.recompute(video)
    assert not api.consensus(video)["stale"]


def test_a_versions_tracker_outlives_its_removal(api):
    video = api.solved_video(method="median")
    path = f"/videos/{video}/tracker"
    assert api.ok("PUT", path, files={"file": ("boxes.txt", BOXES)})["ants_added"] == 0
    assert api.consensus(video)["stale"]
    api.recompute(video)

    api.ok("DELETE", path)

    assert api.consensus(video)["stale"]
    for method, params in (("GET", {}), ("DELETE", {}), ("GET", {"version": 1})):
        assert api.call(method, path, params=params).status_code == 404
    saved = api.call("GET", path, params={"version": 2, "format": "csv"}).content
    again, original = (read_tracker(Source("a.csv", data)) for data in (saved, BOXES))
    assert (again.names, again.frames.tolist()) == (original.names, original.frames.tolist())
    np.testing.assert_array_equal(again.positions, original.positions)


def test_true_tracks_change_no_result_and_survive_a_bad_file(api):
    video = api.solved_video(method="median")
    path = f"/videos/{video}/truth"
    loaded = api.ok("PUT", path, content=TRUTH.encode("utf-16"))

    refused = api.call("PUT", path, content=TRUTH.replace("200", "two").encode())

    assert fields(refused) == ["body"]
    assert "line 4: frame 'two' is not a number" in refused.json()["detail"]
    assert api.ok("GET", path)["id"] == loaded["id"]
    assert not api.consensus(video)["stale"]
    api.ok("DELETE", path)
    assert api.call("GET", path).status_code == 404


def test_a_file_of_another_video_is_pointed_out(api):
    unmeasured = api.ok("POST", "/videos", {"name": "new"})["id"]
    assert api.call("PUT", f"/videos/{unmeasured}/tracker", content=BOXES).status_code == 409
    video = api.video(ants=[], height=300, frame_count=900)

    loaded = api.ok("PUT", f"/videos/{video}/truth?supply_ants=false", content=BOXES)

    assert loaded["warnings"] == [
        "the file goes on to frame 1,000, but the video ends at 899",
        "positions outside the picture of 960x300: 10",
        "none of its names is an ant of this video",
    ]


def test_true_tracks_have_the_ratings_worked_out_again(api, client, monkeypatch):
    video, jobs = api.video(), []
    monkeypatch.setattr(client.app.state.database, "send", jobs.append)

    api.ok("PUT", f"/videos/{video}/truth", content=TRUTH)
    api.ok("DELETE", f"/videos/{video}/truth")

    assert jobs == [Job(TALLY, video)] * 2
