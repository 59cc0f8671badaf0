"""The Files page draws what was loaded, and loads it again scaled and shifted."""

import numpy as np
from playwright.sync_api import expect

from app.consensus import Tracks
from app.services.videos.references.preview import positions_around
from tests.formats import tracker_files as made
from tests.pages.dashboard.test_browser import log_in


def test_trexs_files_are_chosen_together_drawn_and_scaled(api, origin, open_page):
    video = api.video(ants=[], frame_count=5, frame_step=1)
    page = log_in(open_page(f"{origin}/dashboard/videos/{video}/files"), api.admin_key)
    files = [
        {"name": f"v_id{n}.csv", "mimeType": "text/csv", "buffer": made.trex_csv(n)} for n in (0, 1)
    ]
    form, canvas = page.locator("#upload-tracker"), page.locator(".stages canvas")

    form.get_by_label("Tracker file").set_input_files(files)
    form.get_by_role("button", name="Upload").click()
    expect(page.locator(".note.warn").first).to_contain_text("TRex writes centimetres")
    expect(canvas).to_have_attribute("data-tracker", "1")

    form.get_by_label("Tracker file").set_input_files(files)
    form.get_by_text("Scale and shift").click()
    for axis in "xy":
        form.get_by_label(f"Scale in {axis}").fill("50")
    form.get_by_role("button", name="Upload").click()
    expect(page.locator(".note.warn")).to_have_count(0)
    expect(canvas).to_have_attribute("data-tracker", "1")
    page.get_by_role("button", name="Next step").click()
    expect(canvas).to_have_attribute("data-tracker", "2")
    assert [ant["x"] for ant in api.ok("GET", f"/videos/{video}")["ants"]] == [100, 103]


def test_a_long_file_comes_in_windows_that_hold_the_frame():
    frames = np.arange(50, 200_050, 100)
    tracks = Tracks(tuple("abcdefghijklmnopqrst"), frames, np.ones((20, len(frames), 2)))
    for frame in (0, 50, 100_000, 10**6):
        window = positions_around(tracks, frame)
        assert window["first"] <= frame <= (window["last"] or frame)
        assert len(window["points"]) == len(window["frames"]) < len(frames)
