"""`angryants demo`"""

import secrets
from contextlib import suppress
from pathlib import Path

import click
from pydantic import SecretStr

from app.cli.client import connect
from app.cli.demo import load_colony, wait_for_consensus, wait_for_media
from app.errors import Conflict
from app.ops.embedded.address import reserve
from app.ops.embedded.service import run_service
from app.settings import load_settings

_HOST = "127.0.0.1"
_USUAL_PORT = 8000


@click.command()
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    help=f"The port to listen on.  [default: {_USUAL_PORT}, or a free one if that is taken]",
)
@click.option(
    "--data-dir",
    type=click.Path(path_type=Path),
    default="demo-data",
    show_default=True,
    help="Holds the demo's database. Delete it to start afresh.",
)
def command(port: int | None, data_dir: Path) -> None:
    """Run the whole service on a generated colony with simulated players, until Ctrl-C.

    The demo has a database and an admin key of its own, whatever the environment names.
    """
    # Keys are stored only as hashes, so each start makes a new one, which replaces the last.
    key = f"admin_{secrets.token_urlsafe(32)}"
    own = {"data_dir": data_dir, "database_url": None, "broker_url": None}
    settings = load_settings().model_copy(update=own | {"admin_key": SecretStr(key)})
    settings.log_level = "warning"  # so that the command to try stays the last line
    click.echo("Starting Postgres, Valkey, the API and the workers", err=True)
    with (
        suppress(KeyboardInterrupt),
        run_service(settings, _HOST, _default_port() if port is None else port) as service,
    ):
        with connect(service.url, key) as client:
            click.echo("Filming a generated colony", err=True)
            video_id = load_colony(client)
            wait_for_media(client, video_id)
            click.echo("The computer is following its ants", err=True)
            consensus = wait_for_consensus(client, video_id)
        url = service.url
        click.echo(
            f"\nAngryAnts is running at {url}, until you press Ctrl-C.\n"
            f"  Game       {url}/play\n"
            f"  Dashboard  {url}/dashboard\n"
            f"  API docs   {url}/docs\n"
            f"  Data       {click.format_filename(data_dir.resolve())}\n"
            f"  Admin key  {key}\n\n"
            f"The computer followed {len(consensus['tracks'])} ants, and simulated players made "
            f"{consensus['trajectory_count']} plays.\nThe game asks you about the doubts that are "
            "left. Fetch the consensus with:\n\n"
            f'curl -H "Authorization: Bearer {key}" {url}/api/v1/videos/{video_id}/consensus'
        )
        service.wait()


def _default_port() -> int:
    try:
        reserve(_HOST, _USUAL_PORT).close()
    except Conflict:
        return 0
    return _USUAL_PORT
