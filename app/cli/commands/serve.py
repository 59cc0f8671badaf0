"""`angryants serve`"""

from contextlib import suppress
from pathlib import Path

import click

from app.cli.options import data_dir_option, host_option, port_option
from app.logs import configure_logging
from app.ops.embedded.prepare import admin_key_notice
from app.ops.embedded.service import run_service
from app.settings import load_settings


@click.command()
@host_option
@port_option
@data_dir_option
def command(host: str, port: int, data_dir: Path | None) -> None:
    """Run the whole service until Ctrl-C.

    That is the API, the workers, the scheduler and, unless ANGRYANTS_DATABASE_URL and
    ANGRYANTS_BROKER_URL name outside ones, Postgres and Valkey.
    """
    settings = load_settings()
    settings.data_dir = data_dir or settings.data_dir
    configure_logging(settings)
    with (
        suppress(KeyboardInterrupt),
        run_service(settings, host, port, lambda key: click.echo(admin_key_notice(key))) as service,
    ):
        click.echo(
            f"AngryAnts is running at {service.url}\n"
            f"  Game       {service.url}/play\n"
            f"  Dashboard  {service.url}/dashboard\n"
            f"  API docs   {service.url}/docs\n"
            f"  Data       {click.format_filename(settings.data_dir.resolve())}\n"
            "Press Ctrl-C to stop."
        )
        service.wait()
