"""The options that scale and shift an input file, and the reading of a tracker's files."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from app.analysis.recording import Recording
from app.cli.files import read_file, warn
from app.cli.options import FiniteRange
from app.cli.video_options import Command, options
from app.consensus import Tracks
from app.formats.alignment import Alignment, aligned_tracks
from app.formats.columns import MAX_COORDINATE, MAX_FRAME
from app.formats.source import Source
from app.formats.trackers import read_tracker_files

_PAIR: dict[str, Any] = {
    "type": FiniteRange(-MAX_COORDINATE, MAX_COORDINATE),
    "nargs": 2,
    "metavar": "X Y",
}


def alignment_options(file: str) -> Callable[[Command], Command]:
    """`--FILE-scale` and so on, which `alignment_of` reads."""
    return options(
        click.option(f"--{file}-scale", **_PAIR, help="Pixels to one of that file's units."),
        click.option(f"--{file}-offset", **_PAIR, help="Pixels to add to it, after scaling."),
        click.option(
            f"--{file}-first-frame",
            type=click.IntRange(-MAX_FRAME, MAX_FRAME),
            metavar="N",
            help="The video's frame at its frame 0; -1 if it counts from 1.",
        ),
        click.option(
            f"--{file}-stride",
            type=click.IntRange(1, MAX_FRAME),
            metavar="N",
            help="The video's frames to one of its own.",
        ),
    )


def alignment_of(file: str) -> Alignment:
    params: Mapping[str, Any] = click.get_current_context().params
    given = {name: params[f"{file}_{name}"] for name in vars(Alignment())}
    return Alignment(**{name: value for name, value in given.items() if value is not None})


def read_tracker_paths(
    paths: Sequence[Path],
    encoding: str | None,
    alignment: Alignment,
    video: Recording,
    *,
    known_names: Sequence[str] = (),
    exact: bool = False,
) -> Tracks:
    warnings: list[str] = []

    def shared(source: Source) -> Source:
        return replace(source, warnings=warnings, known_names=known_names)

    sources = [read_file(shared, file, encoding) for file in files_in(paths)]
    tracks = aligned_tracks(sources[0], read_tracker_files(sources, exact=exact), alignment, video)
    for warning in warnings:
        warn(warning)
    return tracks


def files_in(paths: Sequence[Path]) -> list[Path]:
    """A folder stands for the files in it. An empty one stays, so that reading it says why."""
    return [
        file
        for path in paths
        for file in sorted(filter(Path.is_file, path.glob("[!.]*"))) or [path]
    ]
