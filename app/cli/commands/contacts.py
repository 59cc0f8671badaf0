"""`angryants contacts`"""

from typing import Any

import click

from app.cli.analysis_input import (
    analysis_options,
    open_analysis,
    table_format_option,
    within_option,
)
from app.formats.writers.behaviour import TableFormat, contacts_file


@click.command()
@within_option
@table_format_option
@analysis_options
def command(within: float | None, jitter: float | None, format_: TableFormat, **given: Any) -> None:
    """List who met whom, when and for how long.

    Reads ant,frame,x,y, with confidence and time_s if it has them.
    """
    with open_analysis(given) as (result, part, write):
        write(contacts_file(result, part, within, jitter, format_))
