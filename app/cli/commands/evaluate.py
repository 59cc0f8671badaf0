"""`angryants evaluate`"""

import json
from pathlib import Path

import click

from app.analysis.accuracy import measure_accuracy, why_nothing_is_scored
from app.analysis.accuracy_summary import summarise
from app.analysis.recording import Recording
from app.cli.accuracy_report import as_text
from app.cli.alignment import alignment_of, alignment_options, files_in, read_tracker_paths
from app.cli.files import INPUT_FILE, encoding_option, open_output, output_option, warn
from app.cli.options import ant_length_option
from app.errors import InvalidInput
from app.formats.misfits import track_misfits
from app.formats.sightings import sightings_on


@click.command()
@click.argument("result_file", metavar="RESULT.csv", type=INPUT_FILE)
@click.argument("truth_file", metavar="TRUTH.csv", type=INPUT_FILE)
@ant_length_option
@click.option(
    "--missing",
    type=click.Choice(["hold", "skip"]),
    default="hold",
    show_default=True,
    help="Where the result has no position: score its last known one, or skip the point.",
)
@click.option("--per-ant", is_flag=True, help="Add each ant's figures.")
@click.option("--per-frame", is_flag=True, help="Add the share of ants tracked in each frame.")
@click.option("--json", "as_json", is_flag=True, help="Write JSON instead of text.")
@alignment_options("result")
@alignment_options("truth")
@encoding_option
@output_option
def command(
    result_file: Path,
    truth_file: Path,
    ant_length: float,
    missing: str,
    per_ant: bool,
    per_frame: bool,
    as_json: bool,
    encoding: str | None,
    output: Path | None,
    **_: object,
) -> None:
    """Score tracks against the ground truth.

    Each file has the columns ant,frame,x,y, or is a tracker's own. The ants and frames that both
    have are scored.
    """
    video = Recording(ant_length=ant_length)
    result = read_tracker_paths([result_file], encoding, alignment_of("result"), video)
    truth = read_tracker_paths(
        [truth_file], encoding, alignment_of("truth"), video, known_names=result.names
    )
    accuracy = measure_accuracy(result, truth, ant_length, hold_missing=missing == "hold")
    if not accuracy.points:
        sides = {str(result_file): result, str(truth_file): truth}
        raise InvalidInput(why_nothing_is_scored(sides))
    for misfit in track_misfits(result, video, sightings_on(truth)):
        warn(f"{result_file}: {misfit}")
    report = summarise(accuracy, result, truth, missing, per_ant=per_ant, per_frame=per_frame)
    with open_output(output, inputs=files_in([result_file, truth_file])) as write:
        write([json.dumps(report, indent=2), "\n"] if as_json else as_text(report))
