"""`angryants consensus`"""

from dataclasses import asdict, fields
from pathlib import Path
from typing import Any, get_args

import click

from app.analysis.ant_length import estimates_from_clicks, length_warning
from app.analysis.selection import Selection
from app.cli.files import INPUT_FILE, encoding_option, open_output, output_option, read_file, warn
from app.cli.options import PIXELS, POSITIVE
from app.cli.problem import read_problem
from app.cli.video_options import describe_video, given_options, load_record, video_options
from app.consensus import METHOD_NAMES, Parameters, solve
from app.consensus.model import ConsensusWithoutTracker
from app.formats.columns import MAX_FRAME
from app.formats.trackers import read_tracker
from app.formats.writers.formats import Format, Result, write_result


@click.command()
@click.argument("plays", metavar="PLAYS.csv", type=INPUT_FILE)
@click.option(
    "--method", type=click.Choice(METHOD_NAMES), default=Parameters.method, show_default=True
)
@video_options
@click.option("--tracker", metavar="FILE", type=INPUT_FILE, help="An automated tracker's tracks.")
@click.option("--time-limit", type=POSITIVE, help="Seconds that a solver may search for.")
@click.option(
    "--merge-radius",
    type=PIXELS,
    help="Clicks this close, in pixels, are taken together.  [default: from the ant's length]",
)
@click.option(
    "--frame-step",
    type=click.IntRange(1, MAX_FRAME),
    help="Solve at the multiples of this.  [default: the clicked frames, if plays share them]",
)
@click.option("--seed", type=click.IntRange(0, 2**31 - 1), default=0, show_default=True)
@click.option(
    "--format", "format_", type=click.Choice(get_args(Format)), default="csv", show_default=True
)
@encoding_option
@output_option
def command(
    plays: Path,
    parameters: Path | None,
    tracker: Path | None,
    format_: Format,
    encoding: str | None,
    output: Path | None,
    **_: Any,
) -> None:
    """Compute one track per ant from a plays file, with no server.

    Reads play,player,ant,frame,x,y and writes ant,frame,x,y,confidence,support, followed by
    time_s if the rate is given and x_mm,y_mm if the scale is.
    """
    record, given = load_record(parameters), given_options()
    recording = describe_video(record)
    typed = {item.name: given[item.name] for item in fields(Parameters) if item.name in given}
    settings = Parameters(**(record.settings() if record else {}) | typed)
    tracks = read_file(read_tracker, tracker, encoding) if tracker else None
    problem = read_file(lambda file: read_problem(file, record, recording, tracks), plays, encoding)
    if text := length_warning(settings.ant_length, estimates_from_clicks(problem.plays)):
        warn(f"{text}; measure an ant, and give its length as --ant-length")
    head = {
        "method": settings.method,
        "trajectory_count": len(problem.plays),
        "video": recording.facts(),
        "parameters": asdict(settings),
    }
    with open_output(output, inputs=[plays, tracker, parameters]) as write:
        result = solve(problem, settings)
        if isinstance(result, ConsensusWithoutTracker):
            warn(
                f"{tracker}: it is not on the ants that the players followed, so it was set aside; "
                "was it run on a crop, at another size or on another video?"
            )
        write(write_result(Result(result, recording, head), format_, Selection()))
