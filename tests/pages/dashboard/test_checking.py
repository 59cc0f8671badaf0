"""One person checks a video, through the requests that the page makes."""

import csv
import io
import json
import zipfile

import numpy as np
import pytest
from click.testing import CliRunner

from app.cli.main import main
from tests.pages.dashboard.checker import Checker
from tests.pages.dashboard.visitor import words
from tests.videos_made import follow_ants, numbered_video, upload

STEPS = range(0, 101, 10)


def bounce(ant, frame):
    """Two ants walk to the right, meet in frame 50, and turn back."""
    return 20 + 1.5 * frame, 54 + (1 + 0.8 * abs(frame - 50)) * {"a": -1, "b": 1}[ant]


def crossing(ant, frame):
    return bounce(ant if frame <= 50 else {"a": "b", "b": "a"}[ant], frame)


def into_the_nest(ant, frame):
    return None if ant == "a" and 50 < frame < 90 else bounce(ant, frame)


@pytest.fixture(scope="module")
def film(tmp_path_factory):
    return numbered_video(tmp_path_factory.mktemp("film") / "film.mp4", 101)


def start_check(api, film, truth, tracked=None):
    """A video whose tracker, if any, gives the positions of `tracked`."""
    settings = {"name": "alone", "access": "closed", "ant_length": 12, "frame_step": 10}
    video = api.ok("POST", "/videos", settings)["id"]
    upload(api, video, film)
    ants = [dict(zip(("name", "x", "y"), (ant, *truth(ant, 0)), strict=True)) for ant in "ab"]
    api.ok("POST", f"/videos/{video}/ants", {"ants": ants})
    if tracked:
        points = [(ant, frame, tracked(ant, frame)) for ant in "ab" for frame in range(101)]
        rows = [f"{ant},{frame},{at[0]},{at[1]}\n" for ant, frame, at in points if at]
        api.ok("PUT", f"/videos/{video}/tracker", content="ant,frame,x,y\n" + "".join(rows))
    return video


@pytest.fixture
def checker(api, admin, film):
    return lambda truth, tracked=None: Checker(
        api, admin, start_check(api, film, truth, tracked), truth
    )


def assert_is_true(result, truth):
    for track in result["tracks"]:
        points = np.array([(point["x"], point["y"]) for point in track["points"]], float)
        wanted = [truth(track["ant"], frame) or (np.nan, np.nan) for frame in STEPS]
        np.testing.assert_allclose(points, wanted, atol=2.1)  # at the meeting, they are 2 px apart
        assert not track["provisional"]


@pytest.mark.parametrize(
    ("truth", "tracked", "most"),
    [
        (crossing, crossing, 4),
        (bounce, crossing, 5),
        (into_the_nest, bounce, 9),
        (bounce, into_the_nest, 7),
        (into_the_nest, None, 20),
    ],
    ids=["right", "mixed up", "kept an ant that left", "lost an ant", "no tracker"],
)
def test_a_check_ends_as_done_with_the_true_tracks(api, checker, truth, tracked, most):
    person = checker(truth, tracked)
    summary = words(person.finishes(most))
    assert person.asked
    assert "Done, checked by one person" in summary
    assert_is_true(api.consensus(1), truth)
    progress = api.ok("GET", "/videos/1/progress")
    assert (progress["state"], progress["reason"], progress["share_done"]) == (
        "retired",
        "checked",
        1,
    )


def test_every_result_says_who_checked_it_until_something_changes(api, admin, checker):
    person = checker(crossing, crossing)
    while (status := person.status())["question"]:
        assert person.post("finish", version=status["version"]).status_code == 409
        person.answer(status["question"])
    unchecked = api.call("GET", "/videos/1/consensus")
    assert unchecked.json()["checked"] is None
    assert person.post("finish", version=status["version"] - 1).status_code == 409
    person.finishes()

    now = api.call(
        "GET", "/videos/1/consensus", headers={"If-None-Match": unchecked.headers["etag"]}
    )
    number, check = now.json()["version"], now.json()["checked"]
    assert (check["people"], check["by"], check["unsure_from"]) == (1, "ANGRYANTS_ADMIN_KEY", {})
    for what in ("consensus", "activity", "contacts"):
        download = admin.get(f"/videos/1/download/{what}", format="csv")
        assert "checked-by-one-person" in download.headers["content-disposition"]
    listing = zipfile.ZipFile(io.BytesIO(admin.get("/download/results").content)).read("videos.csv")
    assert next(csv.DictReader(listing.decode().splitlines()))["checked_by"] == check["by"]
    api.set_access(1, "open")
    assert api.call("POST", "/assignments", {"video": 1}, secret=api.player()).status_code == 204

    api.ok("POST", "/videos/1/ants", {"ants": [{"name": "c", "frame": 85, "x": 5, "y": 5}]})
    assert api.ok("GET", "/videos/1/progress")["reason"] != "checked"
    question = person.status()["question"]
    assert (question["start"]["ant"], question["start"]["frame"], question["until"]) == (
        "c",
        85,
        90,
    )
    assert api.consensus(1)["checked"] is None
    record = api.ok("GET", f"/videos/1/versions/{number}")
    assert (record["checked"], record["kept"]) == (check, True)


def test_an_answer_is_taken_back_and_an_unsure_ant_keeps_its_doubt(api, admin, checker):
    person = checker(bounce, crossing)
    first = person.status()["question"]
    for verdict in (None, "gone", "unsure"):
        undo = person.answer(first, verdict)
        assert person.status()["question"] != first
        assert person.post("undo", undo).status_code == 204
        api.recompute(1)
        assert person.status(ant=undo["ant"])["question"] == first
    assert api.ok("GET", "/videos/1/pins") == []

    while question := person.status()["question"]:
        person.answer(question, "unsure")
    assert "could not tell 2 ants apart" in words(person.finishes())
    result = api.consensus(1)
    assert result["checked"]["unsure_from"].keys() == {"a", "b"}
    assert result["doubts"]
    assert all(track["points"][-1]["confidence"] < 0.99 for track in result["tracks"])


def test_a_checked_version_is_computed_again_from_its_record(api, admin, checker, tmp_path):
    person = checker(into_the_nest)
    person.answer(person.status()["question"], "gone")
    person.finishes()
    assert "out of view" in admin.read("/videos/1/doubts")
    number = api.consensus(1)["version"]
    (tmp_path / "record.json").write_text(json.dumps(api.ok("GET", f"/videos/1/versions/{number}")))
    (tmp_path / "plays.csv").write_text(admin.get("/videos/1/download/plays").text)
    files = [str(tmp_path / "plays.csv"), "--parameters", str(tmp_path / "record.json")]

    again = CliRunner().invoke(main, ["consensus", *files])

    assert again.stdout == admin.get("/videos/1/download/consensus", format="csv").text, (
        again.stderr
    )
    assert "\na,100,,," in again.stdout


def test_a_bad_answer_stores_nothing(api, checker):
    person = checker(bounce)
    good = {"ant": "a", "verdict": "here", "start_frame": 10, "start_x": 9, "start_y": 9}
    good |= {"frame": 20, "x": 5, "y": 5}
    for changes, cause in (
        ({"frame": 15}, "not a step"),
        ({"frame": 0}, "after frame 10"),
        ({"x": None}, "is required"),
        ({"x": 500}, "outside the picture"),
        ({"ant": "z"}, "no ant named"),
    ):
        assert cause in person.post("answers", **good | changes).json()["detail"]
    assert api.ok("GET", "/videos/1/pins") == []


def test_the_check_waits_for_the_computer_and_goes_on_where_it_steps_back(api, admin, checker):
    person = checker(bounce)  # its film shows no ants at the listed places
    api.ok("PATCH", "/videos/1", {"auto_track": True})
    assert person.status()["stage"] == "following"
    assert "as soon as a worker is free" in admin.read("/videos/1")
    assert follow_ants(api, 1)["state"] == "stepped_back"
    assert "The computer cannot follow these ants" in admin.read("/videos/1")
    assert (person.status()["clicks"], person.status()["question"]["kind"]) == (20, "lost")


def test_tracks_with_no_listed_ant_are_offered_and_added(api, admin, film):
    start_check(api, film, bounce, bounce)
    api.ok("DELETE", "/videos/1/ants/2")
    api.recompute(1)
    assert "1 more track that no listed ant is on" in admin.read("/videos/1")
    page = words(admin.send("/videos/1/ants/unlisted", "/videos/1/ants"))
    assert "with no listed ant" not in page
    added = api.ok("GET", "/videos/1")["ants"][-1]
    assert (added["name"], added["x"], added["y"]) == ("2", *bounce("b", 0))
