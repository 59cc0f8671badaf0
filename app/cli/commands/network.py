"""`angryants network`"""

from typing import Any

import click

from app.cli.analysis_input import open_study, study_options, within_option
from app.formats.writers.behaviour import network_file


@click.command()
@within_option
@study_options
def command(within: float | None, jitter: float | None, **given: Any) -> None:
    """Write the contact network as GraphML.

    Reads ant,frame,x,y, with confidence and time_s if it has them.
    """
    with open_study(given) as (result, part, write):
        write(network_file(result, part, within, jitter))
