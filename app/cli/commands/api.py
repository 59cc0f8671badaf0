"""`angryants api`"""

import socket
from contextlib import nullcontext
from ipaddress import ip_network
from typing import Any

import click
import uvicorn

from app.api.metrics.requests import shared_counts
from app.cli.options import host_option, port_option
from app.logs import configure_logging
from app.ops.embedded.address import reserve
from app.settings import load_settings

_APP = "app.main:create_served_app"


def _parse_proxies(_context: click.Context, _option: click.Parameter, text: str) -> list[str]:
    # Uvicorn takes a mistyped address for a name, and silently trusts nothing.
    proxies = text.replace(",", " ").split()
    try:
        return proxies if proxies == ["*"] else [str(ip_network(proxy)) for proxy in proxies]
    except ValueError as error:
        raise click.BadParameter(str(error)) from error


@click.command()
@host_option
@port_option
@click.option(
    "--processes",
    type=click.IntRange(min=1),
    default=1,
    show_default=True,
    help="How many processes share the port.",
)
@click.option(
    "--trusted-proxies",
    metavar="ADDRESSES",
    default="127.0.0.1,::1",
    show_default=True,
    envvar="ANGRYANTS_TRUSTED_PROXIES",
    show_envvar=True,
    callback=_parse_proxies,
    help="Addresses or networks whose X-Forwarded-For and -Proto are believed; * for all.",
)
@click.option("--fd", type=int, hidden=True)  # a socket that `serve` holds across restarts
def command(
    host: str, port: int, processes: int, trusted_proxies: list[str], fd: int | None
) -> None:
    """Run the API alone, on an outside Postgres and Redis."""
    settings = load_settings()
    settings.require("database_url")
    settings.require("broker_url")
    configure_logging(settings)
    options: dict[str, Any] = {
        "factory": True,
        "workers": processes,
        "forwarded_allow_ips": trusted_proxies,
        "log_config": None,
        "access_log": False,
        "timeout_graceful_shutdown": 5,
    }
    if fd is None:
        reserve(host, port).close()  # for its clear refusals
        with shared_counts() if processes > 1 else nullcontext():
            # A process that imports slowly on a busy machine must not be taken for hung.
            uvicorn.run(_APP, host=host, port=port, timeout_worker_healthcheck=60, **options)
    else:
        # Uvicorn's own `fd` would take it for a Unix socket, and lose the clients' addresses.
        uvicorn.Server(uvicorn.Config(_APP, **options)).run([socket.socket(fileno=fd)])
