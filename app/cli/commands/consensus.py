"""`angryants consensus`"""

from dataclasses import asdict, fields
from pathlib import Path
from typing import Any, get_args

import click

from app.analysis.ant_length import estimates_from_clicks, length_warning
from app.analysis.dense import DenseTracks
from app.analysis.selection import Selection
from app.analysis.solution import solve_with_spans
from app.cli.alignment import alignment_of, alignment_options, files_in, read_tracker_paths
from app.cli.files import INPUT_FILE, encoding_option, open_output, output_option, read_file, warn
from app.cli.options import PIXELS, POSITIVE
from app.cli.problem import read_problem
from app.cli.video_options import describe_video, given_options, load_record, video_options
from app.consensus import METHOD_NAMES, Parameters
from app.consensus.model import ConsensusWithoutTracker
from app.formats.columns import MAX_FRAME
from app.formats.misfits import track_misfits
from app.formats.sightings import sightings_in
from app.formats.writers.formats import Format, Result, write_result


@click.command()
@click.argument("plays", metavar="PLAYS.csv", type=INPUT_FILE)
@click.option(
    "--method", type=click.Choice(METHOD_NAMES), default=Parameters.method, show_default=True
)
@video_options
@click.option(
    "--tracker",
    metavar="FILE",
    type=INPUT_FILE,
    multiple=True,
    help="An automated tracker's tracks. For TRex's files, name their folder or repeat this.",
)
@alignment_options("tracker")
@alignment_options("plays")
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
@click.option("--every-frame", is_flag=True, help="Write a point in every frame, and its source.")
@encoding_option
@output_option
def command(
    plays: Path,
    parameters: Path | None,
    tracker: tuple[Path, ...],
    format_: Format,
    every_frame: bool,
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
    tracks, is_stored = None, record is not None and record.parameters.tracker is not None
    if tracker:
        alignment = alignment_of("tracker")
        tracks = read_tracker_paths(tracker, encoding, alignment, recording, exact=is_stored)
    problem = read_file(
        lambda file: read_problem(file, record, recording, tracks, alignment_of("plays")),
        plays,
        encoding,
    )
    if tracks and not is_stored:
        for misfit in track_misfits(
            tracks, recording, [*sightings_in(problem.plays), *problem.starts]
        ):
            warn(f"{tracker[0]}: {misfit}")
    if text := length_warning(settings.ant_length, estimates_from_clicks(problem.plays)):
        warn(f"{text}; measure an ant, and give its length as --ant-length")
    head = {
        "method": settings.method,
        "trajectory_count": len(problem.plays),
        "video": recording.facts(),
        "parameters": asdict(settings),
    }
    with open_output(output, inputs=[plays, parameters, *files_in(tracker)]) as write:
        result, spans = solve_with_spans(problem, settings, recording.part)[:2]
        if isinstance(result, ConsensusWithoutTracker):
            warn(
                f"{tracker[0]}: it is not on the ants that the players followed, so it was set "
                "aside; was it run on a crop, at another size or on another video?"
            )
        dense = DenseTracks(result, settings.ant_length, spans)
        whole = Result(result, recording, head, dense=dense)
        write(write_result(whole, format_, Selection(), every_frame=every_frame))
