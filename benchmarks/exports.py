"""CPU time, size and working memory of each export, for a generated colony."""

import time
import tracemalloc
from collections.abc import Callable, Iterable
from functools import partial
from typing import get_args

import click

from app.analysis.plots.kinds import PlotKind, plot
from app.analysis.recording import Recording
from app.analysis.selection import Selection
from app.api.exports.headers import chunks
from app.formats.writers.behaviour import activity_file, contacts_file, network_file
from app.formats.writers.formats import Format, Result, write_result
from app.research.simulation.colony import generate_colony
from app.research.simulation.scene import Scene
from benchmarks.behaviour import as_result


def size_of(write: Callable[[], Iterable[str] | bytes]) -> int:
    body = write()
    return len(body) if isinstance(body, bytes) else sum(map(len, chunks(body)))


@click.command(help=__doc__)
@click.option("--ants", default=500, show_default=True)
@click.option("--frames", default=10_001, show_default=True)
@click.option("--frame-step", default=100, show_default=True)
def main(ants: int, frames: int, frame_step: int) -> None:
    scene = Scene(ants=ants, frame_count=frames).at_density(Scene().density)
    video = Recording(scene.ant_length, scene.width, scene.height, scene.fps, frames, frame_step)
    result, whole = Result(as_result(generate_colony(scene).tracks(frame_step)), video), Selection()
    writers: dict[str, Callable[[], Iterable[str] | bytes]] = {
        **{name: partial(write_result, result, name, whole) for name in get_args(Format)},
        "contacts": partial(contacts_file, result, whole, None, None, "csv"),
        "activity": partial(activity_file, result, whole, None, "csv"),
        "network": partial(network_file, result, whole, None, None),
    }
    for kind in get_args(PlotKind):
        writers[f"{kind} plot"] = partial(plot, kind, result.consensus, video, whole)
    plot("network", result.consensus, video, Selection(last_frame=0))  # loads the libraries
    click.echo("export            CPU s       MB  peak MB")
    for name, write in writers.items():
        started = time.process_time()
        size = size_of(write)
        seconds = time.process_time() - started
        tracemalloc.start()
        size_of(write)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        click.echo(f"{name:15}{seconds:8.2f}{size / 1e6:9.1f}{peak / 1e6:9.1f}")


if __name__ == "__main__":
    main()
