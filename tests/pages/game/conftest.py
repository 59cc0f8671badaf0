import pytest

from tests.browser import chromium, open_page, origin  # noqa: F401
from tests.pages.game.volunteer import Volunteer
from tests.videos_made import numbered_video, upload

TAUGHT = [
    {"name": f"angryants.taught.{kind}", "value": "true"} for kind in ("tracking", "counting")
]


@pytest.fixture
def visit(open_page):  # noqa: F811
    """Opens the game as a new player. Animations are off, since drawing them is slow."""

    def open_(url, taught=True, **options):
        storage = {"origins": [{"origin": url, "localStorage": TAUGHT if taught else []}]}
        return Volunteer(open_page(url, storage_state=storage, reduced_motion="reduce", **options))

    return open_


@pytest.fixture
def playable(api, tmp_path):
    """Makes a video that shows its frame number, or `file`. By default it has one ant."""

    def make(file=None, ants=({"name": "a", "x": 40, "y": 80},), **settings):
        settings = {"name": "numbers", "frame_step": 5, "ant_length": 24, **settings}
        video = api.ok("POST", "/videos", settings)["id"]
        media = upload(api, video, file or numbered_video(tmp_path / "numbers.mp4", 21))
        assert media["state"] == "ready", media
        if ants:
            api.ok("POST", f"/videos/{video}/ants", {"ants": ants})
        return video

    return make
