"""Jinja, with everything escaped, and the ways that pages write numbers and times."""

import math
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any

import orjson
from fastapi import Request, Response
from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from app.consensus import METHOD_NAMES
from app.pages.dashboard.addresses import address, current_address, dashboard_media, is_loopback
from app.pages.dashboard.forms import Outcome
from app.wording import counted

_UNKNOWN = "\N{EN DASH}"


def number(value: float | None, decimals: int = 0) -> str:
    return _UNKNOWN if value is None or math.isnan(value) else f"{value:,.{decimals}f}"


def percent(share: float | None, decimals: int = 0) -> str:
    return _UNKNOWN if share is None or math.isnan(share) else f"{share:.{decimals}%}"


def roughly(count: int) -> str:
    return f"about {round(count, 2 - len(str(count))):,}" if count else "0"


def plain(value: float | None) -> str:
    """For an input: exact, and with no needless decimals."""
    return "" if value is None else f"{value:.15g}"


def parameter(value: object) -> str:
    """Of a list, such as a version's pins, its length."""
    return "none" if value is None else str(len(value) if isinstance(value, list) else value)


def pairs(names: Iterable[str]) -> list[tuple[str, str]]:
    """Options that are their own labels."""
    return [(name, name) for name in names]


def clock(frame: float, fps: float) -> str:
    minutes, seconds = divmod(int(frame / fps), 60)
    return f"{minutes}:{seconds:02}"


def duration(seconds: float) -> str:
    unit, length = (
        ("second", 1) if seconds < 120 else ("minute", 60) if seconds < 7200 else ("hour", 3600)
    )
    amount = float(f"{seconds / length:.2g}")
    return f"{amount:,.15g} {unit}{'' if amount == 1 else 's'}"


def ago(moment: datetime) -> str:
    seconds = (datetime.now(UTC) - moment).total_seconds()
    for unit, length in (("day", 86_400), ("hour", 3_600), ("minute", 60)):
        if seconds >= length:
            return f"{counted(int(seconds // length), unit)} ago"
    return "just now"


def utc(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y-%m-%d %H:%M:%S} UTC"


def sentence(message: str) -> str:
    return message[:1].upper() + message[1:] + ("" if message.endswith((".", "?")) else ".")


_templates = Environment(
    loader=PackageLoader("app.pages.dashboard"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_FILTERS = (
    number,
    percent,
    counted,
    roughly,
    plain,
    parameter,
    pairs,
    clock,
    duration,
    ago,
    utc,
    sentence,
)
_templates.filters |= {function.__name__: function for function in _FILTERS}
_templates.filters |= {"dashboard_media": dashboard_media}
_templates.tests |= {"loopback": is_loopback}
_templates.globals = {**_templates.globals, "address": address, "methods": pairs(METHOD_NAMES)}


def render(request: Request, template: str, status: int = 200, **values: Any) -> Response:
    anonymous = {"key": None, "admin": False, "csrf": "", "outcome": Outcome()}
    shared = {"request": request, "here": current_address(request), **anonymous}
    return HTMLResponse(_templates.get_template(template).render(shared | values), status)


def json_response(document: dict[str, Any]) -> Response:
    # orjson takes an array itself only if it is contiguous, and hands on the others.
    body = orjson.dumps(document, lambda array: array.tolist(), orjson.OPT_SERIALIZE_NUMPY)
    return Response(body, media_type="application/json")
