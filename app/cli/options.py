"""Options that several commands share."""

import math
from pathlib import Path
from typing import Any

import click

from app.consensus.model import Parameters
from app.formats.columns import MAX_COORDINATE


class FiniteRange(click.FloatRange):
    """`FloatRange` lets NaN through, since it is neither below nor above any limit."""

    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        if not math.isfinite(number):
            self.fail(f"{value} is not a finite number.", param, ctx)
        return number


POSITIVE = FiniteRange(min=0, min_open=True)
PIXELS = FiniteRange(min=0.001, max=MAX_COORDINATE)

ant_length_option = click.option(
    "--ant-length",
    type=PIXELS,
    default=Parameters.ant_length,
    show_default=True,
    help="An ant's length in pixels.",
)
host_option = click.option(
    "--host",
    default="127.0.0.1",
    show_default=True,
    help="The address to listen on; 0.0.0.0 lets other machines in.",
)
port_option = click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    show_default=True,
    help="The port to listen on; 0 picks a free one.",
)
data_dir_option = click.option(
    "--data-dir",
    type=click.Path(path_type=Path),
    help="Holds the database and the videos.  [default: ANGRYANTS_DATA_DIR, or ./angryants-data]",
)
url_option = click.option(
    "--url", default="http://127.0.0.1:8000", show_default=True, help="The service."
)
key_option = click.option(
    "--key", envvar="ANGRYANTS_ADMIN_KEY", show_envvar=True, required=True, help="An admin key."
)
