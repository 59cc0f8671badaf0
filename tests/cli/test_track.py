"""`angryants track`"""

import csv
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from app.cli.main import main
from app.cli.weighing import weigh
from app.consensus import Play, Sighting
from app.consensus.model import JoinedTracks
from app.research.simulation.scene import CLUTTERED_NEST
from tests.footage_made import filmed, lively

STARTS = "ant,frame,x,y\n"


@pytest.fixture
def film(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return with_files(filmed(tmp_path, lively(ants=3, frame_count=41)))


def with_files(film):
    Path("starts.csv").write_text(STARTS + "".join("{},{},{},{}\n".format(*s) for s in film.starts))
    clicks = [
        f"{ant}{player},{player},{ant},{frame},{path[frame, 0]},{path[frame, 1]}\n"
        for ant, path in enumerate(film.truth, 1)
        for player in "pq"
        for frame in (0, 20, 40)
    ]
    Path("plays.csv").write_text("play,player,ant,frame,x,y\n" + "".join(clicks))
    return film


def run(*more, video="film.mp4"):
    line = ["track", video, "--starts", "starts.csv", "--ant-length", "20", *more]
    return CliRunner().invoke(main, line, catch_exceptions=False)


def test_every_ant_gets_a_row_in_every_frame(film):
    done = run()

    header, *rows = csv.reader(done.stdout.splitlines())
    assert header == ["ant", "frame", "x", "y", "confidence", "support"]
    table = np.array(rows, float).reshape(3, 41, 6)
    assert (table[..., 1] == np.arange(41)).all()
    assert np.abs(table[..., 2:4] - film.truth).max() < 3
    assert "41/41" in done.stderr


def test_plays_give_support_and_each_point_names_its_source(film):
    assert run("--plays", "plays.csv", "--sources", "-o", "out.csv").stdout == ""

    rows = list(csv.DictReader(Path("out.csv").read_text().splitlines()))
    assert [(row["support"], row["source"]) for row in rows[19:21]] == [
        ("0", "computer"),
        ("2", "clicked"),
    ]


def test_where_it_cannot_see_it_says_so_and_uses_the_clicks(film, tmp_path):
    with_files(filmed(tmp_path, lively(ants=30, frame_count=41), CLUTTERED_NEST))

    done = run("--plays", "plays.csv", "--sources")

    assert done.exit_code == 0
    assert "cannot follow these ants" in done.stderr
    rows = list(csv.DictReader(done.stdout.splitlines()))
    assert len(rows) == 30 * 41
    assert {row["source"] for row in rows} == {"clicked", "interpolated"}


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("a,0,5,5\na,3,6,6\n", "line 3: ant 'a' has a second row"),
        ("a,0,,\n", "has no position"),
        ("a,0,500,5\n", "outside the picture of 240x160"),
        ("a,41,5,5\n", "the video ends at frame 40"),
        ("", "starts.csv"),
    ],
)
def test_bad_starts_are_refused(film, rows, cause):
    Path("starts.csv").write_text(STARTS + rows)

    done = run("-o", "out.csv")

    assert done.exit_code != 0
    assert cause in done.stderr
    assert not Path("out.csv").exists()


@pytest.mark.parametrize("outline", ["0,0 9,9", "0,0 9,9 x,1", "0,0 9,9 nan,1", "0 1 2"])
def test_a_bad_outline_is_refused(film, outline):
    assert "three or more corners" in run("--outline", outline).stderr


def test_a_file_that_is_no_video_or_is_cut_off_is_refused(film):
    film.path.write_bytes(film.path.read_bytes()[:-3000])

    assert "plays.csv: this is not a video" in run(video="plays.csv").stderr
    assert "film.mp4: the file is cut off" in run().stderr


def test_the_video_is_not_overwritten(film):
    before = film.path.read_bytes()

    assert run("-o", "film.mp4").exit_code != 0
    assert film.path.read_bytes() == before


def test_steps_that_a_play_skipped_follow_the_track_and_have_no_support():
    frames = np.arange(201)
    arcs = np.array([np.column_stack([frames, y + 60 * np.sin(frames / 32)]) for y in (100, 300)])
    tracker = JoinedTracks(("1", "2"), frames, arcs, np.zeros((2, 201)))
    starts = [Sighting(name, 0, *arc[0]) for name, arc in zip("ab", arcs, strict=True)]
    plays = [
        Play(ant + player, player, ant, frames[::pause], arc[::pause])
        for ant, arc, pause in zip("ab", arcs, (100, 50), strict=True)
        for player in "pq"
    ]

    points = weigh(starts, plays, tracker, 20, 201).at(frames)

    assert points.positions == pytest.approx(arcs)
    assert points.support[:, 50].tolist() == [0, 2]
    assert points.confidence.min() > 0.9
