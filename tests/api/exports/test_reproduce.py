"""A version's plays and record, given to `angryants consensus`, make that very version."""

import json
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from app.cli.main import main
from app.formats.tracks import write_tracks
from app.research.simulation.colony import first_sightings, generate_colony
from app.research.simulation.scene import Scene
from tests.tracks_made import AWKWARD_NAMES, made

SCENE = Scene(
    ants=len(AWKWARD_NAMES), width=400, height=300, ant_length=45, frame_count=620, resting=0.3
)


def run(line):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False)


def points(frames, positions):
    known = np.where(np.isnan(positions), None, positions).tolist()
    return [{"frame": f, "x": x, "y": y} for f, (x, y) in zip(frames.tolist(), known, strict=True)]


def download(api, video, version):
    paths = {
        "record.json": f"versions/{version}",
        "plays.csv": f"plays?version={version}",
        "tracker.csv": f"tracker?format=csv&version={version}",
    }
    for name, path in paths.items():
        Path(name).write_bytes(api.call("GET", f"/videos/{video}/{path}").content)


def assert_reproduces(api, video, version, options, formats):
    for format_ in formats:
        ours = run(f"consensus plays.csv --parameters record.json {options} --format {format_}")
        theirs = api.call("GET", f"/videos/{video}/consensus?version={version}&format={format_}")
        assert (ours.exit_code, ours.stderr) == (0, "")
        if format_ != "json":
            assert ours.stdout == theirs.text
            continue
        ours, theirs = json.loads(ours.stdout), theirs.json()
        assert ours["doubts"] == theirs["doubts"]
        assert [t["points"] for t in ours["tracks"]] == [t["points"] for t in theirs["tracks"]]


def test_a_version_is_reproduced_exactly(api, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    colony, rng = generate_colony(SCENE), np.random.default_rng(0)
    starts = zip(AWKWARD_NAMES, first_sightings(colony.tracks(100)), strict=True)
    ants = [{"name": name, "x": start.x, "y": start.y} for name, start in starts]
    shape = {
        name: getattr(SCENE, name) for name in ("width", "height", "frame_count", "ant_length")
    }
    video = api.video(**shape, ants=ants, frame_step=50, min_submissions=1, pixels_per_mm=7)

    def put_tracker(seed):
        guesses = colony.tracks(25).positions[:4] + np.random.default_rng(seed).normal(
            size=(4, 25, 2)
        )
        guesses[1, :9] = guesses[:, 12] = np.nan
        tracker = made(dict(zip(["z", "=2", "10", "9"], guesses, strict=True)), step=25)
        api.ok(
            "PUT", f"/videos/{video}/tracker", content="".join(write_tracks(tracker, exact=True))
        )

    put_tracker(1)
    api.recompute(video)  # version 1 has no plays
    players, plays = [api.player(), api.player()], []
    for turn, ant in enumerate([*range(len(ants) - 1), 0, 1, 1]):  # the last ant has no play
        frames = np.r_[
            np.arange(7 * (turn % 3), 560, 40), 80
        ]  # between steps, and one out of order
        clicks = colony.positions(frames)[ant] + rng.normal(0, 2, (len(frames), 2))
        clicks[turn] = np.nan
        body = points(frames, clicks.clip(0, 300))
        plays.append(api.play(video, AWKWARD_NAMES[ant], body, player=players[turn % 2]))
    api.ok("PATCH", f"/trajectories/{plays[2]}", {"excluded": True})
    pin = {"ant": "=1+1", "frame": 300, "x": 100 / 3, "y": 250.1}
    placed = api.ok("POST", f"/videos/{video}/pins", pin)
    api.recompute(video)
    api.ok("POST", f"/videos/{video}/runs", {"trial_method": "median"})
    api.recompute(video)

    # None of what happens later may leak into those versions' files.
    api.ok("PATCH", f"/trajectories/{plays[2]}", {"excluded": False})
    api.ok("PATCH", f"/trajectories/{plays[3]}", {"excluded": True})
    api.ok("DELETE", f"/videos/{video}/pins/{placed['id']}")
    api.ok("PATCH", f"/videos/{video}", {"frame_step": 100, "ant_length": 30})
    put_tracker(2)

    for version, formats in {1: ["csv"], 3: ["mot"], 2: ["csv", "json", "deeplabcut"]}.items():
        download(api, video, version)
        assert_reproduces(api, video, version, "--tracker tracker.csv", formats)
    assert "rests on a tracker" in run("consensus plays.csv --parameters record.json").stderr
    Path("now.csv").write_bytes(api.call("GET", f"/videos/{video}/plays").content)
    other = run("consensus now.csv --parameters record.json --tracker tracker.csv --method mean")
    assert "not the version's plays: 2 added or missing" in other.stderr
    assert other.stdout.splitlines()[2].split(",")[4] == ""  # the option overrode the record


@pytest.mark.parametrize(
    ("record", "message"),
    [
        ('{\n"seed": }', "record.json, line 2: this is not JSON"),
        ("[" * 100_000, "nested too deeply"),
        ("[1]", "not a version's record"),
        ('{"status": 404, "detail": "video 1 has no version 9"}', "has no version 9"),
        ('{"sead": 1}', "parameters.sead: is not known"),
        ('{"method": "magic"}', "no method 'magic'"),
        ('{"pins": [{"ant": "a", "frame": 0, "x": NaN, "y": 1}]}', "parameters.pins.0.x"),
        ('{"frame_count": 1000000000, "frame_step": 1}', "more than the limit"),
        ('{"parameters": {"frame_step": 1}, "step_times": [1, 0]}', "step_times"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_record_is_refused(tmp_path, monkeypatch, record, message):
    monkeypatch.chdir(tmp_path)
    Path("record.json").write_text(record)
    Path("plays.csv").write_text("play,ant,frame,x,y\n1,a,0,1,1\n")
    done = run("consensus plays.csv --parameters record.json")
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr
