"""Addresses within the dashboard."""

import re
from ipaddress import ip_address
from urllib.parse import quote, urlencode, urlsplit

from fastapi import Request

from app.api.dependencies import API_PREFIX

ROOT = "/dashboard"
HOME = f"{ROOT}/"
LOGIN = f"{ROOT}/login"

_LOCAL = re.compile(rf"{HOME}(?!/)[!-\[\]-~]{{0,8000}}")  # printable, and no backslash


def local_or_home(address: str | None) -> str:
    """For an address that came from the browser: a redirect to it stays in the dashboard."""
    if address is None or not _LOCAL.fullmatch(address):
        return HOME
    path = address.partition("?")[0].lower()
    return HOME if ".." in path or "%2e" in path else address


def current_address(request: Request) -> str:
    query = urlencode(request.query_params.multi_items())
    return quote(request.scope["path"]) + (f"?{query}" if query else "")


def address(*parts: object, **query: object) -> str:
    """`address("videos", 1, "watch", ant=["a", "b"])`. Empty query values are left out."""
    given = {name: value for name, value in query.items() if value not in (None, "", [])}
    path = "/".join([ROOT, *map(str, parts)])
    return f"{path}?{urlencode(given, doseq=True)}" if given else path


def dashboard_media(url: str) -> str:
    """For an address in `playback`: the same file behind the login, whoever may play the video."""
    return ROOT + url.removeprefix(API_PREFIX)


def is_loopback(link: str) -> bool:
    """Whether the link leads whoever opens it to their own computer."""
    host = (urlsplit(link).hostname or "").rstrip(".")
    try:
        number = ip_address(host)
    except ValueError:
        return host.rpartition(".")[2] == "localhost"
    return number.is_loopback or number.is_unspecified
