"""From an upload to a consensus, on a real `angryants serve`, with all clicks made in Chromium."""

import numpy as np
import pytest

from app.research.simulation.colony import generate_colony
from app.research.simulation.rendering import render_colony
from app.research.simulation.scene import Scene
from tests.api_client import Api
from tests.browser import PHONE
from tests.processes import serve

SCENE = Scene(ants=2, width=480, height=270, ant_length=40, frame_count=61, speed=2.5, resting=0)
STEP = 15


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with serve(tmp_path_factory.mktemp("data")) as running:
        yield running


def test_a_laptop_and_a_phone_count_and_follow_the_rendered_ants(visit, server, tmp_path):
    api, colony = Api(server.root_client()), generate_colony(SCENE, seed=1)
    render_colony(colony, tmp_path / "colony.mp4")
    settings = {"frame_step": STEP, "ant_length": SCENE.ant_length, "min_submissions": 2}
    video = api.ok("POST", "/videos", {"name": "nest", **settings})["id"]
    link = f"{server.url}/play?video={video}"
    laptop, phone = visit(link), visit(link, **PHONE)

    laptop.page.get_by_label("Nickname").fill("Ada")
    laptop.press("Play")
    laptop.sees("The lab is still getting it ready")
    api.ok("PUT", f"/videos/{video}/media", content=(tmp_path / "colony.mp4").read_bytes())
    laptop.waits_for("asking")
    phone.gets_task(status=200)
    laptop.task = phone.task
    for volunteer in (laptop, phone):
        count(volunteer, colony.positions(np.array([0]))[:, 0])
    phone.sees("Together, players found 2 ants")

    for volunteer, outcome in ((laptop, "Trailblazer!"), (phone, "100%")):
        for button in ("Play on", "Next ant"):
            follow(volunteer, volunteer.gets_task(button), colony)
            volunteer.sees(outcome)
    assert phone.page.locator(".mark.crowd").count() > 0

    truth = colony.tracks(STEP).positions
    tracks = api.settled_consensus(video)["tracks"]
    found = np.array([[(point["x"], point["y"]) for point in track["points"]] for track in tracks])
    errors = np.linalg.norm(found[:, None] - truth, axis=-1).max(axis=-1)
    assert sorted(errors.argmin(axis=1)) == [0, 1]
    assert errors.min(axis=1).max() < SCENE.ant_length / 10

    laptop.press("Leaderboard")
    laptop.sees("Ada (you)")


def count(volunteer, ants):
    volunteer.waits_for("asking")
    for ant in ants:
        volunteer.point_at(*ant)
    volunteer.press("That\u2019s all of them", "Send my count")
    volunteer.sees(f"You counted {len(ants)} ants!")


def follow(volunteer, task, colony):
    paths = colony.positions(np.array(task["frames"]))
    circle = (task["start"]["x"], task["start"]["y"])
    path = paths[np.linalg.norm(paths[:, 0] - circle, axis=1).argmin()]
    volunteer.waits_for("ready")
    volunteer.press("4\N{MULTIPLICATION SIGN}", "Start")
    volunteer.follows(path[1:])
    volunteer.press("Finish")
