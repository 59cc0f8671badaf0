"""What the commands that analyse a tracks file share."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, get_args

import click
import numpy as np

from app.analysis.recording import Recording
from app.analysis.selection import Selection
from app.cli.files import INPUT_FILE, Write, encoding_option, open_output, output_option, read_file
from app.cli.options import FiniteRange
from app.cli.video_options import describe_video, load_record, options, video_options
from app.consensus.model import Floats, Ints
from app.errors import InvalidInput
from app.formats.columns import MAX_COORDINATE, MAX_FRAME
from app.formats.results import read_result
from app.formats.writers.behaviour import TableFormat
from app.formats.writers.formats import Result

_FRAME = click.IntRange(0, MAX_FRAME)
_PIXELS = FiniteRange(0, MAX_COORDINATE)

analysis_options = options(
    click.argument("tracks", metavar="TRACKS.csv", type=INPUT_FILE),
    video_options,
    click.option("--ant", metavar="NAME", multiple=True, help="Only this ant; repeat for several."),
    click.option("--first-frame", type=_FRAME, default=0, help="Leave out the steps before it."),
    click.option("--last-frame", type=_FRAME, help="Leave out the steps after it."),
    click.option(
        "--min-confidence", type=FiniteRange(0, 1), default=0, help="Less sure points are gaps."
    ),
    click.option(
        "--jitter",
        type=_PIXELS,
        help="Pixels of click error to ignore.  [default: a quarter of an ant's length]",
    ),
    encoding_option,
    output_option,
)
within_option = click.option(
    "--within", type=_PIXELS, help="Pixels between two ants in contact.  [default: an ant's length]"
)
table_format_option = click.option(
    "--format",
    "format_",
    type=click.Choice(get_args(TableFormat)),
    default="csv",
    show_default=True,
)


class AnalysisInput(NamedTuple):
    result: Result
    part: Selection
    write: Write


@contextmanager
def open_analysis(given: dict[str, Any], *, timed: bool = True) -> Iterator[AnalysisInput]:
    """`given` holds the values of `analysis_options`. A `timed` analysis needs seconds."""
    part = Selection(
        given["ant"], given["first_frame"], given["last_frame"], given["min_confidence"]
    )
    recording = describe_video(load_record(given["parameters"]))
    path: Path = given["tracks"]
    consensus, times = read_file(read_result, path, given["encoding"])
    if times is not None and len(times) > 1 and not recording.fps:
        recording = _timed_by(recording, consensus.frames, times)
    if timed and not recording.fps:
        raise InvalidInput(f"{path}: it has no time_s column, so give the video's rate as --fps")
    inputs = [path, given["parameters"], given.get("background")]
    with open_output(given["output"], inputs) as write:
        yield AnalysisInput(Result(consensus, recording, {"video": recording.facts()}), part, write)


def _timed_by(recording: Recording, frames: Ints, times: Floats) -> Recording:
    fps = float((frames[-1] - frames[0]) / (times[-1] - times[0]))
    if np.allclose(frames / fps, times, rtol=0, atol=2e-6):  # as finely as times are written
        return replace(recording, fps=float(f"{fps:.7g}"))
    return replace(recording, fps=fps, frame_times=times, timed_frames=frames)
