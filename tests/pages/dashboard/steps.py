"""What an admin does in the dashboard, as steps for a browser. Points are the video's pixels."""

import io
import re

import numpy as np
from PIL import Image, ImageOps
from playwright.sync_api import expect

from tests.videos_made import transcode


def log_in(page, key):
    page.get_by_label("Admin or researcher key").fill(key)
    page.get_by_role("button", name="Log in").click()
    return page


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def upload(api, page, file):
    """From any page with the video file's form. Converts it in this process; returns the id."""
    page.get_by_label("Video file").set_input_files(file)
    press(page, "Upload")
    expect(page.locator("#media")).to_contain_text("Waiting for a worker")
    video = int(re.search(r"/videos/(\d+)", page.url)[1])
    transcode(api, video)
    return video


def on_screen(page, point, size, zoom=1, centre=None):
    """Where the picture shows `point`, while it is zoomed in on `centre`."""
    canvas = page.locator(".stages canvas")
    canvas.scroll_into_view_if_needed()
    box, size = canvas.bounding_box(), np.array(size)
    room, half = np.array([box["width"], box["height"]]), size / 2 / zoom
    middle = np.clip(size / 2 if centre is None else centre, half, size - half)
    return ((box["x"], box["y"]) + room / 2 + (point - middle) * min(room / size) * zoom).tolist()


def picture_on(canvas, size):
    """As the screen shows it, without the bars beside it. The whole picture must be in view."""
    shot = Image.open(io.BytesIO(canvas.screenshot())).convert("RGB")
    return ImageOps.fit(shot, size)


def click_on_picture(page, point, size):
    """The whole picture must be in view."""
    page.mouse.click(*on_screen(page, point, size))


def drag_on_picture(page, start, end, size, **view):
    page.mouse.move(*on_screen(page, start, size, **view))
    page.mouse.down()
    page.mouse.move(*on_screen(page, end, size, **view), steps=3)
    page.mouse.up()


def measure_ant(page, head, tail, size):
    """On a set-up page that has just opened: zooms in on the ant, and drags along it."""
    expect(page.get_by_role("button", name="Measure an ant")).to_have_attribute(
        "aria-pressed", "true"
    )
    click_on_picture(page, head, size)
    drag_on_picture(page, head, tail, size, zoom=3, centre=head)


def measure_ruler(page, start, end, millimetres, size):
    press(page, "Measure a ruler")
    drag_on_picture(page, start, end, size)
    page.get_by_label("The line's real length").fill(str(millimetres))


def confirm_rate(page, capture_fps=None):
    """Without a rate, as the file says."""
    page.get_by_label("As a time lapse" if capture_fps else "In real time").check()
    if capture_fps:
        page.get_by_label("Frames a second of real time").fill(str(capture_fps))
