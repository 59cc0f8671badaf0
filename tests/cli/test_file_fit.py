"""The commands' warnings about files that are not in the video's pixels, and their options."""

import pytest
from click.testing import CliRunner

from app.cli.main import main
from tests.formats import tracker_files as made
from tests.formats.tracker_files import CASES

CROPPED = "consensus plays/for-cropped.csv --ant-length 30 --tracker trackers/cropped.csv"


@pytest.fixture(autouse=True)
def folder(monkeypatch):
    monkeypatch.chdir(CASES)


def run(line, *more, **options):
    done = CliRunner().invoke(main, [*line.split(), *more], catch_exceptions=False, **options)
    return [row.split(",") for row in done.stdout.splitlines()[1:]], done.stderr


def test_plays_in_shares_of_the_picture():
    line = "consensus plays/units-0-to-1.csv --method median --ant-length 30"
    assert "likely shares of the picture" in run(line)[1]
    rows, warnings = run(f"{line} --plays-scale 960 540")
    assert (float(rows[0][2]), warnings) == (pytest.approx(400, abs=3), "")


def test_a_cropped_tracker():
    assert "cropped.csv: it meets no ant" in run(CROPPED)[1]
    rows, warnings = run(f"{CROPPED} --tracker-offset 300 150")
    assert ({row[0] for row in rows}, warnings) == ({"a", "b", "c"}, "")


def test_accents_and_seconds():
    assert len({row[0] for row in run("consensus plays/accents.csv --method mean")[0]}) == 2
    assert "frames are whole numbers" in run("consensus plays/seconds.csv")[1]
    timed = (CASES / "plays/seconds.csv").read_text().replace("frame", "time_s")
    rows, _ = run("consensus - --method mean --fps 30", input=timed)
    assert [row[1] for row in rows] == ["0", "50", "100"]


def test_a_folder_of_trexs_files_is_scored(tmp_path):
    for animal in range(2):
        (tmp_path / f"v_id{animal}.csv").write_bytes(made.trex_csv(animal))
    truth = "ant,frame,x,y\n0,1,103,51\n0,3,109,53\n1,3,109,253\n"
    line = "evaluate --json --result-scale 50 50"
    rows, warnings = run(line, str(tmp_path), "-", input=truth)
    errors = [row[0].split(":")[1] for row in rows if "rmse" in row[0]]
    assert errors
    assert ([float(error) for error in errors], warnings) == ([pytest.approx(0)] * len(errors), "")
