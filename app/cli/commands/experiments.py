"""`angryants experiments`"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click
from tqdm import tqdm

from app.cli.files import INPUT_FILE, encoding_option, open_output, read_file
from app.cli.options import PIXELS, POSITIVE, ant_length_option
from app.consensus.model import Parameters
from app.errors import InvalidInput
from app.formats.plays import read_plays
from app.formats.source import Source
from app.formats.trackers import read_tracker
from app.formats.tracks import check_grid, read_tracks
from app.research.experiments.findings import Effort, Experiment, ExperimentTable

_GROUPS = ("accuracy", "precision", "cost", "time")


@click.command()
@click.option("--truth", type=INPUT_FILE, metavar="FILE", help="[default: a generated colony]")
@click.option("--plays", type=INPUT_FILE, metavar="FILE", help="[default: simulated players]")
@click.option("--tracker", type=INPUT_FILE, metavar="FILE", help="An automated tracker's tracks.")
@ant_length_option
@click.option("--merge-radius", type=PIXELS, help="In pixels.  [default: from the ant's length]")
@click.option("--only", type=click.Choice(_GROUPS), multiple=True, help="May be repeated.")
@click.option("--quick", is_flag=True, help="Tiny problems and one run, to see what comes out.")
@click.option("--runs", type=click.IntRange(1, 1000), help="Runs per figure.  [default: 2]")
@click.option(
    "--time-limit", type=POSITIVE, default=10.0, show_default=True, help="Seconds for each solve."
)
@click.option("--seed", type=click.IntRange(0, 2**31 - 1), default=1, show_default=True)
@encoding_option
@click.option(
    "-o",
    "--output",
    type=click.Path(file_okay=False, path_type=Path),
    default="experiments",
    show_default=True,
    help="The folder for the tables and plots.",
)
def command(
    truth: Path | None,
    plays: Path | None,
    tracker: Path | None,
    ant_length: float,
    merge_radius: float | None,
    only: tuple[str, ...],
    quick: bool,
    runs: int | None,
    time_limit: float,
    seed: int,
    encoding: str | None,
    output: Path,
) -> None:
    """Rerun the paper's experiments, and write their tables and plots.

    Accuracy is measured on the files given. Precision, cost and time use synthetic graphs.
    """
    # Imported here, since `angryants --help` loads every command.
    from app.research.experiments.solvers import plan

    if truth is None and (plays or tracker):
        raise InvalidInput(f"{plays or tracker}: give the --truth to score it against")
    effort, groups = Effort(runs or (1 if quick else 2), time_limit, seed, quick), only or _GROUPS
    experiments: list[Experiment] = [item for item in plan(effort) if item.measure in groups]
    if "accuracy" in groups:
        parameters = Parameters(ant_length=ant_length, merge_radius=merge_radius)
        experiments.insert(0, _accuracy(truth, plays, tracker, encoding, parameters, effort))
    try:
        output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InvalidInput(f"{output}: cannot be written: {error.strerror}") from None
    report, inputs = ["# Experiments\n\n"], [truth, plays, tracker]
    with open_output(output / "report.md", inputs) as write_report:
        with tqdm(total=sum(item.solves for item in experiments), unit=" solves") as bar:
            for experiment in experiments:
                for table in experiment.run(bar.update):
                    report += _save(table, output, inputs)
        write_report(report)
    with open_output(None) as write:
        write(report)


def _accuracy(
    truth_file: Path | None,
    plays_file: Path | None,
    tracker_file: Path | None,
    encoding: str | None,
    parameters: Parameters,
    effort: Effort,
) -> Experiment:
    from app.research.experiments.cases import (
        crowd_cases,
        generated_cases,
        given_case,
        named_as_truth,
    )
    from app.research.experiments.methods import Methods

    ant_length = parameters.ant_length
    if truth_file is None:
        cases = generated_cases(effort, ant_length)
        return Methods(cases, None, "Simulated players on a generated colony", parameters, effort)
    truth = read_file(read_tracks, truth_file, encoding)
    plays = read_file(read_plays, plays_file, encoding) if plays_file else None
    tracker = read_file(read_tracker, tracker_file, encoding) if tracker_file else None
    if plays_file and plays:
        frames = {frame for play in plays for frame in play.frames.tolist()}
        check_grid(Source(str(plays_file), b""), len({play.ant for play in plays}), len(frames))
    with _blaming(truth_file):
        if plays_file and plays:
            cases = [given_case(truth, plays)]
            data = f"{len(plays)} plays of {plays_file.name} against {truth_file.name}"
        else:
            cases = crowd_cases(truth, effort, ant_length)
            data = f"Simulated players on the tracks of {truth_file.name}"
    if tracker_file and tracker:
        with _blaming(tracker_file):
            tracker = named_as_truth(tracker, cases[0].truth, ant_length)
    return Methods(cases, tracker, data, parameters, effort)


def _save(table: ExperimentTable, folder: Path, inputs: list[Path | None]) -> list[str]:
    """Writes the table's files at once, so that an interrupted run keeps them."""
    from app.research.experiments.charts import draw

    with open_output(folder / f"{table.name}.csv", inputs) as write:
        write(table.csv())
    if table.y_label is None:
        return list(table.markdown())
    with open_output(picture := folder / f"{table.name}.png", inputs) as write:
        write([draw(table)])
    return [*table.markdown(), f"![{table.title}]({picture.name})\n\n"]


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except InvalidInput as error:
        raise InvalidInput(f"{path}: {error}") from None
