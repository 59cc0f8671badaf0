"""Positions between the steps: on straight lines, or on a loaded tracker's tracks."""

import numpy as np
import pytest
from sqlalchemy import func, select, update

from app.storage.tables.runs import Version
from app.storage.tables.videos import ReferenceTracks
from tests.api_client import fields, walk

FRAMES = np.arange(1001)
SWAY = 45 * np.sin(np.pi * FRAMES / 100)  # nothing of it shows at the steps


def load_swaying_tracker(api, video, renamed_at=450):
    """Ant a's track gets a new name midway, and ant b's misses frames 610 to 639."""
    rows = [("one" if f < renamed_at else "two", f, 100 + SWAY[f]) for f in FRAMES]
    rows += [("three", f, 400) for f in FRAMES if not 610 <= f < 640]
    lines = "".join(f"{name},{f},{100 + f / 5},{y}\n" for name, f, y in rows)
    api.ok("PUT", f"/videos/{video}/tracker", content=f"ant,frame,x,y\n{lines}")
    api.recompute(video)


def points(api, video, ant, name, **params):
    [track] = api.consensus(video, every_frame=True, ant=ant, **params)["tracks"]
    return [point[name] for point in track["points"]]


def deeplabcut(api, video, **params):
    answer = api.call(
        "GET", f"/videos/{video}/consensus", params={"format": "deeplabcut", **params}
    )
    return np.genfromtxt(answer.text.splitlines()[4:], delimiter=",")


def test_without_a_tracker_a_line_is_less_sure_the_further_the_ant_went(api):
    video = api.video(frame_count=251)
    for offset in (-1, 1):
        api.play(video, "b", walk("b", [0, 100, 200], offset))
        running = [{"frame": f, "x": 100 + 3 * f, "y": 100 + offset} for f in (0, 100, 200)]
        api.play(video, "a", running)
    api.recompute(video)

    sources = points(api, video, "a", "source")
    assert sources == (["clicked"] + ["interpolated"] * 99) * 2 + ["clicked"] + [None] * 50
    assert points(api, video, "a", "x")[50] == pytest.approx(250)
    fast, slow = (points(api, video, ant, "confidence") for ant in "ab")
    assert fast[50] < 0.5 < 0.9 < min(fast[1], fast[100], slow[50])
    sure = points(api, video, "a", "x", min_confidence=0.9, first_frame=1, last_frame=100)
    assert (len(sure), sure[49]) == (100, None)
    assert None not in (sure[0], sure[-1])


def test_a_loaded_trackers_positions_fill_the_frames_under_the_ants_names(api):
    video = api.solved_video()
    load_swaying_tracker(api, video)

    assert points(api, video, "a", "y")[1:] == pytest.approx(100 + SWAY[1:], abs=1)
    assert points(api, video, "a", "source")[99:102] == ["computer", "clicked", "computer"]
    assert set(points(api, video, "b", "source")[610:640]) == {"interpolated"}
    assert deeplabcut(api, video)[50, 2] == pytest.approx(145)
    assert deeplabcut(api, video, version=1)[50, 2] == pytest.approx(100, abs=1)
    [now, before] = (
        api.ok("GET", f"/videos/{video}/activity", params={"ant": "a", "version": n})["items"][0]
        for n in (2, 1)
    )
    assert now["distance_px"] > 3 * before["distance_px"]


def test_versions_share_one_copy_of_the_joined_tracks_and_keep_it(api):
    video = api.solved_video()
    load_swaying_tracker(api, video)
    second = deeplabcut(api, video)
    api.play(video)
    api.recompute(video)
    with api.database.transaction() as session:
        assert session.scalar(select(func.count(ReferenceTracks.id))) == 2  # as loaded, and joined
    api.ok("PUT", f"/videos/{video}/tracker", content="ant,frame,x,y\nx,0,100,100\nx,1,99,99\n")
    api.recompute(video)
    np.testing.assert_array_equal(deeplabcut(api, video, version=2), second)


def test_a_version_of_an_earlier_release_keeps_its_straight_lines(api):
    video = api.solved_video()
    load_swaying_tracker(api, video)
    with api.database.transaction() as session:
        session.execute(update(Version).values(spans=None))

    table = deeplabcut(api, video)
    assert table[150, 2] == pytest.approx((table[100, 2] + table[200, 2]) / 2, abs=0.001)
    assert table[150, 3] == min(table[100, 3], table[200, 3])


def test_a_method_without_confidence_gains_none_from_a_tracker(api):
    video = api.solved_video(method="median")
    load_swaying_tracker(api, video)

    assert points(api, video, "a", "y")[50] == pytest.approx(145)
    assert set(points(api, video, "a", "confidence")) == {None}
    params = {"every_frame": True, "min_confidence": 0.5}
    assert fields(api.call("GET", f"/videos/{video}/consensus", params=params)) == [
        "min_confidence"
    ]


def test_a_tracker_adds_nothing_beyond_the_part(api):
    video = api.solved_video()
    api.ok("PATCH", f"/videos/{video}", {"last_frame": 730})
    load_swaying_tracker(api, video)

    x = points(api, video, "a", "x")
    assert None not in x[:731]
    assert set(x[731:]) == {None}
