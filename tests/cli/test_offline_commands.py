"""`consensus` and `evaluate`, which need no server."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from app.cli.files import open_output
from app.cli.main import main

PLAYS = "play,ant,frame,x,y\n1,a,5,0,0\n1,a,25,20,40\n2,a,5,2,0\n2,a,25,22,40\n"
HEADER = "ant,frame,x,y,confidence,support\n"
MEDIAN = f"{HEADER}a,5,1.0,0.0,,2\na,25,21.0,40.0,,2\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plays.csv").write_text(PLAYS)
    Path("result.csv").write_text(f"{MEDIAN}a,30,,,,0\na,35,1,1,,1\n")
    Path("truth.csv").write_text("ant,frame,x,y\na,5,4,4\na,25,21,45\na,30,21,35\nb,5,0,0\n")
    return tmp_path


def run(line, **options):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False, **options)


def test_consensus_goes_from_standard_input_to_standard_output():
    done = run("consensus - --method median", input=PLAYS)
    assert (done.exit_code, done.stdout, done.stderr) == (0, MEDIAN, "")


def test_the_default_method_gives_confidence_and_takes_every_option():
    done = run("consensus plays.csv --tracker truth.csv --seed 3 --merge-radius 9 --time-limit 9")
    assert 0 <= float(done.stdout.splitlines()[1].split(",")[4]) <= 1


def test_frame_step_interpolates():
    done = run("consensus plays.csv --method mean --frame-step 10")
    assert done.stdout == f"{HEADER}a,10,6.0,10.0,,2\na,20,16.0,30.0,,2\n"


def test_uneven_frames_that_the_plays_share_are_the_steps():
    rows = "".join(f"{play},a,{frame},{frame},9\n" for play in (1, 2) for frame in (0, 50, 1000))
    done = run("consensus - --method median", input=f"play,ant,frame,x,y\n{rows}")
    assert [row.split(",")[1] for row in done.stdout.splitlines()[1:]] == ["0", "50", "1000"]
    assert "different frames" not in done.stderr


def test_warnings_stay_out_of_the_result():
    Path("plays.csv").write_text(PLAYS.replace(",a,", ",é,"), encoding="cp1252")

    done = run("consensus plays.csv --method median")

    assert done.stdout == MEDIAN.replace("\na,", "\né,")
    assert "warning: plays.csv, line 2" in done.stderr


def test_output_replaces_a_file():
    done = run("consensus plays.csv --method median -o truth.csv")
    assert (done.stdout, Path("truth.csv").read_text()) == ("", MEDIAN)


def test_an_interrupted_output_leaves_the_folder_as_it_was(folder):
    before = {path: path.read_text() for path in folder.iterdir()}

    with pytest.raises(KeyboardInterrupt), open_output(Path("result.csv")) as write:
        write(["half"])
        raise KeyboardInterrupt

    assert {path: path.read_text() for path in folder.iterdir()} == before


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("consensus absent.csv", "absent.csv: cannot be read"),
        ("consensus truth.csv", "truth.csv, line 1: no column named play"),
        ("consensus plays.csv --ant-length nan", "--ant-length"),
        ("consensus plays.csv --frame-step 100", "no multiple of 100"),
        ("consensus long.csv --frame-step 1", "more than the limit"),
        ("consensus long.csv --frame-step 50", "choose a larger --frame-step"),
        ("consensus far-apart.csv --frame-step 1", "its frames, which reach 29,000,000"),
        ("consensus far-apart.csv --frame-step 10", "a result of 2,900,001 points"),
        ("consensus plays.csv -o absent/out.csv", "absent/out.csv: cannot be written"),
        ("consensus plays.csv -o plays.csv", "would overwrite an input"),
        ("evaluate long.csv truth.csv", "long.csv has ants 'z' and frames 0, 1000000000"),
    ],
)
def test_bad_input_exits_2(line, message):
    rows = [f"{play},z,{frame},1,1\n" for play in (1, 2) for frame in (0, 10**9)]
    Path("long.csv").write_text("play,ant,frame,x,y\n" + "".join(rows))
    Path("far-apart.csv").write_text("play,ant,frame,x,y\n1,q,0,10,10\n1,q,29000000,20,20\n")

    done = run(line)

    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr


def test_evaluate_says_what_it_scored_and_left_out():
    text = run("evaluate result.csv truth.csv --per-ant --per-frame").stdout

    for line in (
        "mean RMSE 5.00 px",
        "coverage 50.00 %",
        "Scored: 3 points of 1 ant in 3 frames.",
        "Missing from the result: 1 position, scored at the ant's last known position.",
        "Left out of the result: 1 frame.",
        "Left out of the truth: 1 ant ('b').",
        "5.00 100.00 0.00 a",
        "25 100.00",
    ):
        assert line in " ".join(text.split())


def test_evaluate_as_json():
    line = "evaluate result.csv truth.csv --json --missing skip --per-frame --ant-length 8"
    report = json.loads(run(line).stdout)

    assert (report["worst_rmse"], report["lost"], report["points"]) == (5, 1, 2)
    assert report["per_frame"][-1] == {"frame": 30, "tracked": None}


def test_start_up_loads_no_web_stack_or_solver():
    line = ["-X", "importtime", "-m", "app", "consensus", "plays.csv", "--method", "median"]
    done = subprocess.run([sys.executable, *line], capture_output=True, text=True, check=True)

    assert done.stdout == MEDIAN
    for package in ("fastapi", "sqlalchemy", "celery", "pydantic", "ortools", "scipy"):
        assert package not in done.stderr


def test_clicks_at_arbitrary_frames_get_a_step_and_a_warning():
    rows = [f"{p},a,{f},{f},0\n" for p in range(8) for f in range(p, 200 + p, 20)]
    Path("plays.csv").write_text("play,ant,frame,x,y\n" + "".join(rows))

    chosen, too_fine = (run(f"consensus plays.csv{step}") for step in ("", " --frame-step 1"))

    assert "solved every 20 frames" in chosen.stderr
    assert chosen.stdout == run("consensus plays.csv --frame-step 20").stdout
    assert "about 20 frames apart, too far to interpolate" in too_fine.stderr
