"""The address that the API listens on."""

import errno
import http.client
import socket
import time
from contextlib import closing

from app.errors import Conflict, InvalidInput

_ANY_TO_LOOPBACK = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def reserve(host: str, port: int) -> socket.socket:
    """A socket bound to the address, not yet listening. Port 0 picks a free one."""
    deadline = time.monotonic() + 2  # a run that was just killed lets go within moments
    while True:
        try:
            return _bind(host, port)
        except (OSError, UnicodeError) as error:
            if getattr(error, "errno", None) != errno.EADDRINUSE:
                raise InvalidInput(f"cannot listen on {host}, port {port}: {error}") from error
            if time.monotonic() > deadline:
                raise Conflict(
                    f"port {port} on {host} is in use; choose another with --port"
                ) from None
        time.sleep(0.1)


def _bind(host: str, port: int) -> socket.socket:
    listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
    try:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((host, port))
    except BaseException:
        listener.close()
        raise
    return listener


def local_url(listener: socket.socket) -> str:
    """A URL that reaches the socket from this machine."""
    return f"http://{_authority(listener)}"


def is_live(listener: socket.socket) -> bool:
    with closing(http.client.HTTPConnection(_authority(listener), timeout=2)) as connection:
        try:
            connection.request("GET", "/health/live")
            return connection.getresponse().status == 200
        except (OSError, http.client.HTTPException):
            return False


def _authority(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = _ANY_TO_LOOPBACK.get(host, host)
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
