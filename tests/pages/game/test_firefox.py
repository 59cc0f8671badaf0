"""One round in Firefox, whose video decoding and seeking are not Chromium's."""

import io
import os
import shutil
import signal
import subprocess

import numpy as np
import pytest
from marionette_driver.marionette import Marionette
from PIL import Image

from tests.pages.game.volunteer import plays
from tests.processes import free_port
from tests.videos_made import numbered_video, read_number

PATIENCE_SECONDS = 120  # only a failing test waits this long, and the machine may be loaded
PREFERENCES = {
    # It is given addresses only, so it can reach none of Mozilla's services.
    "network.dns.disabled": "true",
    "network.proxy.type": 0,
    "ui.prefersReducedMotion": 1,
    "dom.ipc.processPrelaunch.enabled": "false",
}


@pytest.fixture
def firefox(tmp_path):
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Firefox is not on PATH")
    port, profile = free_port(), tmp_path / "profile"
    profile.mkdir()
    preferences = PREFERENCES | {"marionette.port": port}
    lines = [f'user_pref("{name}", {value});\n' for name, value in preferences.items()]
    (profile / "user.js").write_text("".join(lines))
    command = [program, "--headless", "--marionette", "--no-remote", "--profile", profile]
    own = {"HOME": str(profile), "MOZ_HEADLESS_WIDTH": "800", "MOZ_HEADLESS_HEIGHT": "700"}
    with subprocess.Popen(command, env=os.environ | own, process_group=0) as process:
        try:
            browser = Marionette("127.0.0.1", port=port)
            browser.start_session(timeout=PATIENCE_SECONDS)
            browser.timeout.implicit = PATIENCE_SECONDS
            yield browser
            browser.delete_session()
        finally:
            os.killpg(process.pid, signal.SIGKILL)


def test_each_pause_shows_the_frame_that_is_recorded(api, origin, playable, firefox, tmp_path):
    late_ant = {"name": "a", "frame": 131, "x": 40, "y": 80}
    video = playable(numbered_video(tmp_path / "numbers.mp4", 190), [late_ant], frame_step=7)

    def find(selector):
        return firefox.find_element("css selector", selector)

    def press(*labels):
        for label in labels:
            firefox.find_element("xpath", f"//button[not(@disabled)][.='{label}']").click()

    def shown_frame(state, done):
        find(f"[data-state={state}]:has([aria-valuenow='{done}'])")
        firefox.execute_script("document.querySelector('.picture svg').style.opacity = 0")
        shot = firefox.screenshot(find(".picture"), format="binary")
        return read_number(Image.open(io.BytesIO(shot)).convert("RGB"))

    firefox.navigate(f"{origin}/play")
    press("Play", "Skip")
    shown = [shown_frame("ready", 0)]
    press("Start")
    frames = [131, *range(133, 190, 7)]
    detours = {1: ["\N{VULGAR FRACTION ONE HALF}\N{MULTIPLICATION SIGN}", "Replay"]}
    detours |= {2: ["4\N{MULTIPLICATION SIGN}"], 5: ["Undo", "Redo"]}
    for done in range(len(frames) - 1):
        press(*detours.get(done, []))
        shown.append(shown_frame("asking", done))
        box = find(".picture").rect
        x, y = box["x"] + box["width"] * 40 / 192, box["y"] + box["height"] * 80 / 108
        mouse = firefox.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
        mouse.pointer_move(round(x), round(y)).click().perform()
    press("Finish")
    find(".trailblazer")

    (play,) = plays(api, video)
    assert [frame for frame, _, _ in play] == shown == frames
    assert np.abs(np.array(play)[:, 1:] - (40, 80)).max() < 1
