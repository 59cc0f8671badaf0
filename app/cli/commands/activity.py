"""`angryants activity`"""

from typing import Any

import click

from app.cli.analysis_input import analysis_options, open_analysis, table_format_option
from app.formats.writers.behaviour import TableFormat, activity_file


@click.command()
@table_format_option
@analysis_options
def command(jitter: float | None, format_: TableFormat, **given: Any) -> None:
    """Measure each ant's distance, speed, time at rest and range.

    Reads ant,frame,x,y, with confidence and time_s if it has them.
    """
    with open_analysis(given) as (result, part, write):
        write(activity_file(result, part, jitter, format_))
