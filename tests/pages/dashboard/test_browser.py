"""The dashboard in real Chromium."""

import csv
import io

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser import LAPTOP, PHONE
from tests.pages.dashboard.steps import (
    click_on_picture,
    confirm_rate,
    follow,
    log_in,
    measure_ant,
    press,
    upload,
)
from tests.pages.dashboard.visitor import LOWER, UPPER, meeting_video, scribble
from tests.videos_made import numbered_video, read_number

SCRIPT = "<script>alert(1)</script>"
FORMULA = "=1+1"


@pytest.fixture
def site(origin):
    return f"{origin}/dashboard"


def last_height(api, video, ant):
    tracks = api.consensus(video)["tracks"]
    return next(track for track in tracks if track["ant"] == ant)["points"][-1]["y"]


def test_an_admin_settles_a_doubt_bans_a_vandal_and_downloads(api, site, open_page):
    video = meeting_video(api, names=(FORMULA, SCRIPT), name=f"{SCRIPT} colony")
    api.play(video, FORMULA, scribble(), player=api.player(nickname=SCRIPT))
    api.recompute(video)
    assert last_height(api, video, FORMULA) == pytest.approx(LOWER, abs=5)
    version = api.consensus(video)["version"]
    page, dialogs = open_page(site, **LAPTOP), []
    page.on("dialog", lambda dialog: (dialogs.append(dialog.message), dialog.dismiss()))
    follow(log_in(page, api.admin_key), f"{SCRIPT} colony")
    follow(page, "Doubts")
    follow(page, "Review")

    canvas = page.locator(".stages canvas")
    doubt = api.consensus(video)["doubts"][0]
    expect(canvas).to_have_attribute("data-frame", str(doubt["first_frame"]))
    expect(canvas).to_have_attribute("data-version", str(version))
    for part in (canvas, *map(page.get_by_text, ("Play it through", "Fit", "Pin and recompute"))):
        expect(part).to_be_in_viewport(ratio=1)
    assert page.evaluate("document.documentElement.scrollHeight <= innerHeight")
    press(page, "Pin and recompute")
    expect(page.locator("#error-x")).to_have_text("Fill this in.")
    page.get_by_label("Speed").select_option("8")
    press(page, "Play it through")
    expect(canvas).to_have_attribute("data-frame", str(doubt["last_frame"]))
    press(page, "Fit")
    page.get_by_label("Ant", exact=True).select_option(FORMULA)
    frame = doubt["last_frame"]
    true_place = 230 + frame / 2, 270 - (frame - 500) * 0.4
    click_on_picture(page, true_place, (960, 540))
    press(page, "Pin and recompute")
    expect(page.locator("#heading")).to_contain_text("A run is due")
    api.recompute(video)
    expect(page.locator("#heading")).to_contain_text(f"Version {version + 1}")
    expect(canvas).to_have_attribute("data-version", str(version + 1))
    (pin,) = api.ok("GET", f"/videos/{video}/pins")
    assert (pin["x"], pin["y"]) == pytest.approx(true_place, abs=1.5)
    assert last_height(api, video, FORMULA) == pytest.approx(UPPER, abs=5)

    follow(page, "Players")
    worst = page.locator("tbody tr").first
    expect(worst).to_contain_text(SCRIPT)
    press(worst, "Ban")
    expect(worst).to_contain_text("Banned")
    api.recompute(video)
    assert api.consensus(video)["trajectory_count"] == 10

    page.goto(f"{site}/videos/{video}/versions/{version + 2}")
    expect(page.locator("#changes")).to_contain_text("0 added, 1 set aside")
    with page.expect_download() as download:
        press(page, "Download tracks")
    rows = list(csv.DictReader(download.value.path().read_text().splitlines()))
    assert {row["ant"] for row in rows} == {f"'{FORMULA}", SCRIPT}
    ends = {row["ant"]: float(row["y"]) for row in rows if row["frame"] == "1000"}
    assert ends == pytest.approx({f"'{FORMULA}": UPPER, SCRIPT: LOWER}, abs=5)
    assert not dialogs


def test_a_video_is_uploaded_and_its_ants_marked_on_a_phone(api, site, open_page, tmp_path):
    page = log_in(open_page(f"{site}/new-video", **PHONE), api.admin_key)
    (tmp_path / "broken.mp4").write_text("this is no video")
    upload(api, page, tmp_path / "broken.mp4")
    expect(page.locator("#media")).to_contain_text("The file cannot be used")
    upload(api, page, numbered_video(tmp_path / "nest.mp4"))
    measure_ant(page, (20, 80), (40, 80), (192, 108))
    confirm_rate(page)
    page.get_by_label("Seconds between clicks").fill("0.33")
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["viewport"]["width"]
    press(page, "Save, and mark the ants")
    canvas, ants = page.locator(".stages canvas"), page.locator("#ants")
    click_on_picture(page, (40, 80), (192, 108))
    expect(ants).to_contain_text("1 ant")
    for _ in range(3):
        press(page, "Next step")
    expect(canvas).to_have_attribute("data-frame", "30")
    assert read_number(Image.open(io.BytesIO(canvas.screenshot())).convert("RGB")) == 30
    click_on_picture(page, (150, 80), (192, 108))
    expect(ants).to_contain_text("2 ants")
    for point in ((150, 80), (100, 90)):  # picks it, and moves it
        click_on_picture(page, point, (192, 108))
    page.get_by_label("Name").fill("1")
    press(page, "Save")
    expect(page.locator("#error-name")).to_contain_text("already an ant named")
    page.get_by_label("Name").fill("late")
    press(page, "Save")
    expect(ants).to_contain_text("late")
    listed = [[ant[n] for n in ("frame", "x", "y")] for ant in api.ok("GET", "/videos/1")["ants"]]
    assert np.allclose(listed, [[0, 40, 80], [30, 100, 90]], atol=1)
    press(ants, "Change")
    press(page, "Remove")
    expect(ants).to_contain_text("1 ant")
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["viewport"]["width"]
