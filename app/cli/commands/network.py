"""`angryants network`"""

from typing import Any

import click

from app.cli.analysis_input import analysis_options, open_analysis, within_option
from app.formats.writers.behaviour import network_file


@click.command()
@within_option
@analysis_options
def command(within: float | None, jitter: float | None, **given: Any) -> None:
    """Write the contact network as GraphML.

    Reads ant,frame,x,y, with confidence and time_s if it has them.
    """
    with open_analysis(given) as (result, part, write):
        write(network_file(result, part, within, jitter))
