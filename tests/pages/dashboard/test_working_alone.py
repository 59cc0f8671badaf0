"""From a camera file to a download, with one person, in real Chromium."""

import csv
import re

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser import LAPTOP
from tests.pages.dashboard import steps
from tests.pages.dashboard.checker import Checker
from tests.pages.dashboard.test_checking import assert_is_true, bounce, crossing, start_check
from tests.videos_made import ARENA, ant_at, ants_video, follow_ants, numbered_video, read_number

CAPTURE_FPS, PIXELS_PER_MM = 2, 4
SIZE = 192, 108


def download(page, name):
    with page.expect_download() as started:
        steps.follow(page, name)
    assert "checked-by-one-person" in started.value.suggested_filename
    return list(csv.DictReader(started.value.path().read_text().splitlines()))


def test_a_time_lapse_of_small_ants_gives_their_true_speeds(api, origin, open_page, tmp_path):
    page = steps.log_in(open_page(f"{origin}/dashboard/new-video", **LAPTOP), api.admin_key)
    video = steps.upload(api, page, ants_video(tmp_path / "lapse.mp4", blank=4))
    expect(page.locator(".stages canvas")).to_have_attribute("data-frame", "4")
    middle, half = ant_at(0, 4), np.array([6.5, 0])
    steps.measure_ant(page, middle - half, middle + half, ARENA)
    steps.measure_ruler(page, (20, 170), (220, 170), 200 // PIXELS_PER_MM, ARENA)
    steps.press(page, "Outline the area")
    outline = [[5, 8], [315, 8], [315, 160], [5, 160]]
    for corner in outline:
        steps.click_on_picture(page, corner, ARENA)
    steps.confirm_rate(page, CAPTURE_FPS)
    page.get_by_label("Seconds between clicks").fill("5")
    steps.press(page, "Save, and mark the ants")
    expect(page.locator("#ants")).to_contain_text("The list is empty")
    for ant in range(3):
        steps.click_on_picture(page, ant_at(ant, 4), ARENA)
    expect(page.locator("#next")).to_contain_text("3 ants marked")
    assert np.allclose(api.ok("GET", f"/videos/{video}")["outline"], outline, atol=1)
    assert follow_ants(api, video)["state"] == "done"

    steps.press(page.locator("#unlisted"), "Add")  # the one that was overlooked
    expect(page.locator("#next")).to_contain_text("4 ants marked")
    follow_ants(api, video)
    steps.follow(page, "Go on to check")
    expect(page.locator("#title")).to_have_text("No question is left")
    page.keyboard.press("Enter")

    expect(page.locator("#stage")).to_contain_text("Done, checked by one person")
    true_speeds = np.arange(1, 5) * CAPTURE_FPS / PIXELS_PER_MM
    speeds = [float(row["speed_mm_s"]) for row in download(page, "Activity")]
    assert speeds == pytest.approx(true_speeds, rel=0.05)
    rows = download(page, "Every frame")
    for ant, speed in enumerate(true_speeds, 1):
        track = {int(r["frame"]): r for r in rows if r["ant"] == str(ant) and r["x"]}
        assert list(track) == list(range(4, 47))
        for first, last in ((4, 46), (36, 46)):
            mm, seconds = (
                float(track[last][n]) - float(track[first][n]) for n in ("x_mm", "time_s")
            )
            assert mm / seconds == pytest.approx(speed, rel=0.05)


def test_doubts_are_answered_by_keyboard_and_a_lost_ant_by_clicks(api, origin, open_page, tmp_path):
    def tracked(ant, frame):
        return None if ant == "a" and frame > 80 else crossing(ant, frame)

    video = start_check(api, numbered_video(tmp_path / "film.mp4", 101), bounce, tracked)
    api.recompute(video)
    person, replies, keys = Checker(api, None, video, bounce), [], []
    page = open_page(f"{origin}/dashboard/videos/{video}/check", **LAPTOP)
    page.on("response", lambda reply: "/question" in reply.url and replies.append(reply))
    root, canvas = (
        steps.log_in(page, api.admin_key).locator(".checking"),
        page.locator(".stages canvas"),
    )
    page.get_by_label("Speed").select_option("8")

    def next_question():
        if root.get_attribute("data-stage") == "solving":
            api.recompute(video)
        expect(root).to_have_attribute("data-stage", re.compile("asking|answered"))
        return replies[-1].json()["question"]

    def answer(question):
        frame, point, verdict = person.watches(question)
        for shown in range(question["until"], frame - 1, -10):
            if shown < question["until"]:
                page.keyboard.press("ArrowLeft")
            expect(root).to_have_attribute("data-ready", f"{question['start']['ant']}@{shown}")
        keys.append(
            {"right": "Enter", "here": "a"}[verdict] if question["kind"] == "doubt" else None
        )
        if keys[-1]:
            page.keyboard.press(keys[-1])
        else:
            steps.press(page, "Fit")
            assert read_number(steps.picture_on(canvas, SIZE)) == frame
            steps.click_on_picture(page, point, SIZE)
        expect(root).to_have_attribute("data-answers", str(len(keys)))

    expect(root).to_have_attribute("data-ready", re.compile("@"))
    first = next_question()
    assert page.evaluate("document.documentElement.scrollHeight <= innerHeight")
    for key, answers in (("g", "1"), ("z", "0")):
        page.keyboard.press(key)
        expect(root).to_have_attribute("data-answers", answers)
    assert next_question() == first
    while question := next_question():
        assert len(keys) < 12
        answer(question)
    page.keyboard.press("Enter")

    expect(page.locator("#stage")).to_contain_text("Done, checked by one person")
    assert set(keys) == {"Enter", "a", None}
    assert_is_true(api.consensus(video), bounce)
