import csv
from pathlib import Path

import pytest
from click.testing import CliRunner
from PIL import Image

from app.cli.main import main
from app.consensus import METHOD_NAMES
from app.consensus.graph.solvers import exact
from app.errors import InvalidInput


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, header, row in (
        ("truth", "ant", "a,{0},{0},0\nunplayed,{0},500,500"),
        ("plays", "play,ant", "1,a,{0},{0},3"),
        ("tracker", "ant", "track_0,{0},{0},4"),
        ("elsewhere", "ant", "z,{0},900,900"),
    ):
        rows = [row.format(frame) for frame in (0, 10, 20)]
        Path(f"{name}.csv").write_text("\n".join([f"{header},frame,x,y", *rows]))


def run(line):
    return CliRunner().invoke(main, ["experiments", *line.split()], catch_exceptions=False)


def table(name):
    with Path(f"experiments/{name}.csv").open() as file:
        return list(csv.DictReader(file))


def test_writes_every_table_and_plot_from_the_simulator():
    done = run("--quick")

    assert (done.exit_code, done.stdout) == (0, Path("experiments/report.md").read_text())
    assert "100%" in done.stderr
    assert [row["method"] for row in table("accuracy")] == list(METHOD_NAMES)
    assert all(0 < float(row["mean RMSE"]) < 60 for row in table("accuracy"))
    assert all(float(r["greedy"]) <= float(r["ilp"]) <= 1 for r in table("cost-by-ants"))
    plots = list(Path("experiments").glob("*.png"))
    assert len(plots) == 8
    for plot in plots:
        with Image.open(plot) as picture:
            assert picture.width > 500
        assert table(plot.stem)


def test_says_when_the_time_limit_cut_a_search():
    done = run("--quick --only cost --time-limit 1e-9")

    assert "lp-rounding ran into the time limit in 2 of 2 runs." in done.stdout
    assert "ilp proved its paths optimal in 0 of 2 runs." in done.stdout


def test_scores_given_plays_and_a_tracker_and_notes_a_refusal(monkeypatch):
    def refuse(part, *_):
        if part.weights.sum() < 300:  # and not the warm-up, which has two plays
            raise InvalidInput("too large")
        return solve(part, *_)

    solve = exact.exact
    monkeypatch.setattr(exact, "exact", refuse)

    done = run("--only accuracy --truth truth.csv --plays plays.csv --tracker tracker.csv")

    errors = {row["method"]: row["mean RMSE"] for row in table("accuracy")}
    assert (errors["tracker"], errors["median"], errors["exact"]) == ("4.0", "3.0", "")
    assert "exact refused 1 of the runs: too large." in done.stdout
    assert [row["frame"] for row in table("tracked-over-time")] == ["0", "10", "20"]


@pytest.mark.parametrize(("radius", "error"), [(5, "0.0"), (50, "10.0")])
def test_the_merge_radius_reaches_the_global_method(radius, error):
    for name, header, row in (
        ("truth", "ant", "a,{0},{0},0\nb,{0},{0},20"),
        ("plays", "play,ant", "1,a,{0},{0},0\n2,b,{0},{0},20"),
    ):
        Path(f"{name}.csv").write_text("\n".join([f"{header},frame,x,y", *map(row.format, (0, 9))]))

    run(f"--only accuracy --truth truth.csv --plays plays.csv --merge-radius {radius}")

    assert {row["method"]: row["mean RMSE"] for row in table("accuracy")}["greedy"] == error


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("--plays plays.csv", "plays.csv: give the --truth"),
        ("--truth elsewhere.csv --plays plays.csv", "elsewhere.csv: it has no position for any"),
        ("--truth truth.csv --tracker elsewhere.csv", "elsewhere.csv: none of its tracks starts"),
        ("--only cost -o truth.csv/out", "truth.csv/out: cannot be written"),
    ],
)
def test_bad_input_exits_2(line, cause):
    done = run(line)
    assert done.exit_code == 2
    assert cause in done.stderr


def test_the_most_mobile_ants_are_ranked_by_the_distance_that_they_walk():
    Path("both.csv").write_text(
        Path("plays.csv").read_text() + "".join(f"\n2,unplayed,{n},500,504" for n in (0, 10, 20))
    )
    done = run("--only accuracy --truth truth.csv --plays both.csv")
    assert [float(row["median"]) for row in table("most-mobile")] == [3, 4]
    assert "By rank, the ants are a, unplayed." in done.stdout
