"""`angryants track`"""

from pathlib import Path

import click

from app.cli.files import INPUT_FILE, encoding_option, open_output, output_option, read_file
from app.cli.options import ant_length_option


@click.command()
@click.argument("video", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option(
    "--starts",
    metavar="STARTS.csv",
    type=INPUT_FILE,
    required=True,
    help="The ants to follow: ant,frame,x,y, one row each.",
)
@click.option("--plays", metavar="PLAYS.csv", type=INPUT_FILE, help="Players' clicks to weigh too.")
@ant_length_option
@click.option(
    "--outline",
    metavar="X,Y X,Y X,Y...",
    help="Search only within this polygon, in quotes.  [default: the whole picture]",
)
@click.option("--sources", is_flag=True, help="Add a column: clicked, computer or interpolated.")
@encoding_option
@output_option
def command(
    video: Path,
    starts: Path,
    plays: Path | None,
    ant_length: float,
    outline: str | None,
    sources: bool,
    encoding: str | None,
    output: Path | None,
) -> None:
    """Follow ants in a video's picture, with no server.

    Writes ant,frame,x,y,confidence,support, with a row for every ant and frame.
    """
    from app.cli import tracking  # OpenCV, Numba and the codecs would slow `--help`

    polygon = tracking.parse_outline(outline) if outline else None
    picture = tracking.describe(video)
    listed = read_file(lambda file: tracking.read_starts(file, picture), starts, encoding)
    played = []
    if plays:
        played = read_file(
            lambda file: tracking.read_fitting_plays(file, picture, listed), plays, encoding
        )
    with open_output(output, inputs=[video, starts, plays]) as write:
        write(tracking.track(picture, listed, played, ant_length, polygon, sources))
