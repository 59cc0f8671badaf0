"""What a player sees and clicks on is what is recorded. Both are read from screenshots."""

import csv

import numpy as np
import pytest

from tests import videos_made
from tests.browser import PHONE
from tests.pages.game.volunteer import plays
from tests.shared_data import shared_file
from tests.videos_made import numbered_video, read_number, variable_times

SMALL = {"viewport": {"width": 640, "height": 500}}
ODD_SIZE = (481, 271)  # the copy for browsers must have another
SPOT = (331.0, 187.0)


@pytest.mark.parametrize("times", [None, variable_times(200)], ids=["29.97 fps", "variable rate"])
def test_each_pause_shows_the_frame_that_is_recorded(api, visit, origin, playable, tmp_path, times):
    late_ant = {"name": "a", "frame": 131, "x": 40, "y": 80}
    file = numbered_video(tmp_path / "numbers.mp4", 200, times=times)
    video = playable(file, [late_ant], frame_step=7)
    volunteer = visit(f"{origin}/play", **SMALL)
    steps = len(volunteer.gets_task()["frames"]) - 1
    volunteer.waits_for("ready")
    shown = [read_number(volunteer.looks())]
    volunteer.starts()
    # Replay, speeds, undo and redo. Most steps are at 4x, where a stale picture is likeliest.
    detours = {0: "h", 1: "r", 2: "2", 3: "4", 5: "zy", 8: "r"}
    for done in range(steps):
        for key in detours.get(done, ""):
            volunteer.page.keyboard.press(key)
        volunteer.waits_for("asking", done)
        shown.append(read_number(volunteer.looks()))
        volunteer.point_at(40, 80)
    volunteer.press("Finish")
    volunteer.sees("Trailblazer!")
    assert [frame for frame, _, _ in plays(api, video)[0]] == shown == [131, *range(133, 200, 7)]


def spotted_picture(number, size):
    pixels = np.full((size[1], size[0], 3), 128, np.uint8)
    x, y = map(int, SPOT)
    pixels[y - 5 : y + 5, x - 5 : x + 5] = 255
    return pixels


def find_spot(volunteer):
    """In the window's own pixels. Nothing else in the stage is white."""
    ratio = volunteer.page.evaluate("devicePixelRatio")
    stage = volunteer.page.locator(".stage").bounding_box()
    y, x = (
        np.array(np.nonzero(volunteer.looks(whole_window=True).min(axis=2) > 192)) + 0.5
    ) / ratio
    inside = (
        (y > stage["y"]) & (y < stage["y"] + stage["height"]) & (x < stage["x"] + stage["width"])
    )
    return x[inside].mean(), y[inside].mean()


def pinch_and_drag(volunteer, x, y):
    screen = volunteer.page.context.new_cdp_session(volunteer.page)
    pinch = [[(x - gap, y), (x + gap, y)] for gap in (20, 25, 30)]
    for gesture in (pinch, [[(x - 15 * step, y - 9 * step)] for step in range(3)]):
        for index, fingers in enumerate([*gesture, []]):
            kind = "touchEnd" if not fingers else "touchMove" if index else "touchStart"
            points = [{"x": left, "y": top} for left, top in fingers]
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})


def scroll_and_drag(volunteer, x, y):
    mouse = volunteer.page.mouse
    mouse.move(x, y)
    mouse.wheel(0, -230)
    mouse.down()
    mouse.move(x - 31, y - 17, steps=2)
    mouse.up()


@pytest.mark.parametrize(
    ("device", "gesture"),
    [({**SMALL, "device_scale_factor": 1.25}, scroll_and_drag), (PHONE, pinch_and_drag)],
    ids=["mouse", "touch"],
)
def test_a_click_lands_on_the_right_pixel(
    api, visit, origin, playable, tmp_path, monkeypatch, device, gesture
):
    monkeypatch.setattr(videos_made, "numbered_picture", spotted_picture)
    file = numbered_video(tmp_path / "spot.avi", 21, size=ODD_SIZE, codec="mjpeg")
    video = playable(file, [{"name": "a", "x": 320, "y": 180}], ant_length=60)
    volunteer = visit(f"{origin}/play", **device)
    volunteer.gets_task()
    volunteer.starts()
    changes = [
        lambda: None,
        lambda: volunteer.press("Zoom in"),
        lambda: gesture(volunteer, *find_spot(volunteer)),
        lambda: volunteer.page.set_viewport_size({"width": 733, "height": 371}),
    ]
    widths = set()
    for done, change in enumerate(changes):
        volunteer.waits_for("asking", done)
        change()
        spot = find_spot(volunteer)
        widths.add(volunteer.picture.bounding_box()["width"])
        volunteer.touch(*spot)
    volunteer.press("Finish")
    volunteer.sees("Trailblazer!")
    assert len(widths) == len(changes)
    assert np.abs(np.array(plays(api, video)[0])[1:, 1:] - SPOT).max() < 1


def test_a_real_video_of_flies_is_uploaded_and_played(api, visit, origin, playable):
    with shared_file("data/flies/tracker.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["ant"] == "0" and row["x"]]
    fly = {int(row["frame"]): (float(row["x"]), float(row["y"])) for row in rows}
    x, y = fly[1200]
    late_fly = {"name": "fly", "frame": 1200, "x": x, "y": y}
    video = playable(shared_file("data/flies/video.mp4"), [late_fly], frame_step=40, ant_length=73)
    volunteer = visit(f"{origin}/play", viewport={"width": 800, "height": 800})
    frames = volunteer.gets_task()["frames"]
    volunteer.page.keyboard.press("4")
    volunteer.starts()
    for done, frame in enumerate(frames[1:]):
        volunteer.waits_for("asking", done)
        x, y = volunteer.on_screen(*fly[frame])
        screen = volunteer.looks(whole_window=True)
        assert screen[round(y), round(x)].min() > 80, "the flies are bright, and the floor is dark"
        volunteer.touch(x, y)
    volunteer.press("Finish")
    volunteer.sees("Trailblazer!")
    expected = [(frame, *fly[frame]) for frame in (1200, 1240, 1280, 1320)]
    assert np.abs(np.array(plays(api, video)[0]) - expected).max() < 2
