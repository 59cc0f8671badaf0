"""Plays the game in a page, as a person would."""

import io

import numpy as np
from PIL import Image
from playwright.sync_api import expect

_SHOW_MARKS = "(overlay, shown) => { overlay.style.visibility = shown ? '' : 'hidden' }"


def plays(api, video):
    """Each stored play's points, as (frame, x, y)."""
    items = api.ok("GET", f"/videos/{video}/trajectories")["items"]
    return [[(p["frame"], p["x"], p["y"]) for p in play["points"]] for play in items]


class Volunteer:
    def __init__(self, page):
        self.page, self.task = page, None
        self.has_touch = page.evaluate("navigator.maxTouchPoints > 0")
        self.picture = page.locator(".picture")

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def press(self, *names):
        for name in names:
            self.button(name).tap() if self.has_touch else self.button(name).click()

    def sees(self, text):
        expect(self.page.get_by_text(text).first).to_be_visible()

    def waits_for(self, state, steps_done=None):
        done = "" if steps_done is None else f":has([aria-valuenow='{steps_done}'])"
        self.page.wait_for_selector(f"[data-state={state}]{done}")

    def gets_task(self, button="Play", status=201):
        """An assignment, or with status 200 a picture to count."""

        def is_task(response):
            is_asked = response.url.endswith(("/assignments", "/counting-tasks"))
            return is_asked and response.status == status

        with self.page.expect_response(is_task) as answer:
            self.press(button)
        self.task = answer.value.json()
        return self.task

    def starts(self):
        self.waits_for("ready")
        self.press("Start")

    def touch(self, x, y):
        """At a place in the window."""
        (self.page.touchscreen.tap if self.has_touch else self.page.mouse.click)(x, y)

    def on_screen(self, x, y):
        """Where a pixel of the video is in the window."""
        box = self.picture.bounding_box()
        left = box["x"] + x / self.task["width"] * box["width"]
        return left, box["y"] + y / self.task["height"] * box["height"]

    def point_at(self, x, y):
        self.touch(*self.on_screen(x, y))

    def follows(self, points, steps_done=0):
        for done, point in enumerate(points, steps_done):
            self.waits_for("asking", done)
            self.point_at(*point)

    def looks(self, whole_window=False, with_marks=False):
        """What is on the screen, in device pixels."""
        overlay = self.picture.locator("svg")
        overlay.evaluate(_SHOW_MARKS, with_marks)
        shot = self.page.screenshot(clip=None if whole_window else self.picture.bounding_box())
        overlay.evaluate(_SHOW_MARKS, True)
        return np.asarray(Image.open(io.BytesIO(shot)).convert("RGB")).astype(int)
