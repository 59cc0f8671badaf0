"""What the offline commands know about the video: from a version's record, and from options."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from app.analysis.recording import Recording
from app.cli.files import INPUT_FILE, read_file
from app.cli.options import PIXELS, FiniteRange, ant_length_option

if TYPE_CHECKING:
    from app.formats.record import Record

Command = Callable[..., None]
_FACTS = ("ant_length", "fps", "pixels_per_mm", "frame_step")


def options(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def add_all(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return add_all


video_options = options(
    click.option(
        "--parameters",
        metavar="FILE",
        type=INPUT_FILE,
        help="A version's record, from GET /videos/ID/versions/N. Other options override it.",
    ),
    ant_length_option,
    click.option("--fps", type=FiniteRange(1e-6, 1e6), help="Frames a second, for times."),
    click.option("--pixels-per-mm", type=PIXELS, help="The scale, for millimetres."),
)


def load_record(path: Path | None) -> "Record | None":
    if path is None:
        return None
    from app.formats.record import read_record  # pydantic slows the start

    return read_file(read_record, path, None)


def given_options() -> dict[str, Any]:
    """The running command's options that the user typed."""
    context = click.get_current_context()
    return {
        name: value
        for name, value in context.params.items()
        if context.get_parameter_source(name) is not ParameterSource.DEFAULT
    }


def describe_video(record: "Record | None") -> Recording:
    given = {name: value for name, value in given_options().items() if name in _FACTS}
    return replace(record.recording() if record else Recording(), **given).at_rate(given.get("fps"))
