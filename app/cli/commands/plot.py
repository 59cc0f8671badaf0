"""`angryants plot`"""

import sys
from pathlib import Path
from typing import Any, get_args

import click

from app.analysis.plots.kinds import PlotKind, plot
from app.cli.analysis_input import analysis_options, open_analysis, within_option


@click.command()
@click.argument("kind", type=click.Choice(get_args(PlotKind)))
@click.option(
    "--background",
    metavar="PICTURE",
    type=click.Path(readable=False, path_type=Path),
    help="The video's first frame, at the video's size.",
)
@within_option
@analysis_options
def command(kind: PlotKind, within: float | None, jitter: float | None, **given: Any) -> None:
    """Draw tracks, occupancy or the contact network as a PNG.

    Reads ant,frame,x,y, with confidence and time_s if it has them.
    """
    if given["output"] is None and sys.stdout.isatty():
        raise click.UsageError("name the picture's file with -o")
    with open_analysis(given, timed=kind == "network") as (result, part, write):
        picture = plot(
            kind,
            result.consensus,
            result.recording,
            part,
            caption=given["tracks"].name,
            still=given["background"],
            within=within,
            jitter=jitter,
        )
        write([picture])
