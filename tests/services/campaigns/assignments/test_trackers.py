"""Trackers' files that are broken into pieces, hold false tracks, or ran on a crop."""

import pytest
from click.testing import CliRunner

from app.cli.main import main
from app.cli.uploading import play_json
from app.formats.plays import read_plays
from app.formats.source import Source
from tests.formats.tracker_files import CASES
from tests.services.campaigns.assignments.asking import answer, ask, progress

CROPPED, ITS_PLAYS = CASES / "trackers/cropped.csv", CASES / "plays/for-cropped.csv"


def video_with(api, tracker, ants=()):
    video = api.video(ants=list(ants), frame_count=501, frame_step=50, ant_length=30)
    loaded = api.ok("PUT", f"/videos/{video}/tracker", content=tracker.read_bytes())
    api.recompute(video)
    return video, loaded["ants_added"]


def true_points():
    plays = read_plays(Source("plays", ITS_PLAYS.read_bytes()))
    return {play.ant: play_json(play)["points"] for play in plays}


def play_out(api, video, points_for):
    for _ in range(12):
        tasks = list(iter(lambda: ask(api, video), None))
        if not tasks:
            return progress(api, video)
        for task in tasks:
            answer(api, task, [task["start"], *points_for(task)])
        api.recompute(video)
    pytest.fail("the campaign goes on")


def test_an_ant_that_is_renamed_every_40_frames_is_followed_throughout(api):
    video, added = video_with(api, CASES / "trackers/fragments.csv")
    (track,) = api.consensus(video)["tracks"]
    assert added == 1
    assert [(point["x"], point["y"]) for point in track["points"]] == [
        (pytest.approx(100 + 1.2 * frame), 200) for frame in range(0, 501, 50)
    ]


def test_brief_false_tracks_make_no_ants(api):
    video, added = video_with(api, CASES / "trackers/blips.csv")
    assert added == 2
    assert [track["ant"] for track in api.consensus(video)["tracks"]] == ["track_0", "track_1"]


def test_a_tracker_whose_circles_are_empty_goes_to_an_admin(api):
    video, _ = video_with(api, CROPPED)

    end = play_out(
        api, video, lambda task: [{"frame": n, "x": None, "y": None} for n in task["frames"][1:]]
    )

    assert end["reason"] == "needs_admin"
    assert "contradicting the tracker" in end["detail"]


def test_a_tracker_that_meets_no_listed_ant_leaves_the_video_to_the_quota(api):
    points = true_points()
    video, _ = video_with(api, CROPPED, [{"name": ant, **own[0]} for ant, own in points.items()])

    end = play_out(
        api,
        video,
        lambda task: [p for p in points[task["ant"]] if p["frame"] in task["frames"][1:]],
    )

    assert end["reason"] == "needs_admin"
    assert [row["players"] for row in end["coverage"]] == [[2]] * 3
    api.ok("DELETE", f"/videos/{video}/tracker")
    api.recompute(video)
    assert progress(api, video)["reason"] != "needs_admin"


def test_a_tracker_that_meets_no_played_ant_adds_none_on_the_command_line():
    files = [str(ITS_PLAYS), "--tracker", str(CROPPED)]
    done = CliRunner().invoke(main, ["consensus", *files, "--ant-length", "30"])
    assert {row.split(",")[0] for row in done.stdout.splitlines()[1:]} == {"a", "b", "c"}
    assert "set aside" in done.stderr
