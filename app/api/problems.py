"""Every error leaves as an RFC 9457 problem document."""

import errno
import logging
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from psycopg.errors import DiskFull, ForeignKeyViolation, ReadOnlySqlTransaction
from pydantic import BaseModel, Field
from sqlalchemy import exc
from sqlalchemy.orm.exc import StaleDataError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from app.errors import AngryAntsError, NotFound, TooManyRequests, Unavailable
from app.logs import request_id
from app.wording import cause_of

logger = logging.getLogger(__name__)

MEDIA_TYPE = "application/problem+json"
_MOST_ERRORS = 20
_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": "5"}}
_KEYS_TO_A_VIDEO = ("_video_id_fkey", "_ant_id_fkey", "_invitation_id_fkey")
_HANDLED_ELSEWHERE = (AngryAntsError, exc.SQLAlchemyError, OSError)


class FieldError(BaseModel):
    field: str = Field(examples=["points[3].x"])
    detail: str = Field(examples=["1000 is outside the picture, which is 960 wide"])


class ProblemDocument(BaseModel):
    type: str = "about:blank"
    title: str = Field(examples=["Unprocessable Entity"])
    status: int = Field(examples=[422])
    detail: str = Field(examples=["points[3].x: 1000 is outside the picture, which is 960 wide"])
    errors: list[FieldError] = Field(description="The fields at fault, if any.")


def problem(
    status: int,
    detail: str,
    errors: Sequence[FieldError] = (),
    headers: Mapping[str, str] | None = None,
) -> Response:
    title = HTTPStatus(status).phrase
    document = ProblemDocument(title=title, status=status, detail=detail, errors=list(errors))
    headers = {**_HEADERS.get(status, {}), **(headers or {})}
    return Response(document.model_dump_json(), status, headers, MEDIA_TYPE)


def handle_errors(app: FastAPI) -> None:
    app.exception_handler(AngryAntsError)(_named_error)
    app.exception_handler(RequestValidationError)(_invalid_request)
    app.exception_handler(HTTPException)(_http_error)
    app.exception_handler(ClientDisconnect)(_cut_off)
    for outage in (exc.SQLAlchemyError, OSError):
        app.exception_handler(outage)(_outage)
    app.exception_handler(Exception)(_unexpected_error)


def as_named(error: BaseException) -> AngryAntsError | None:
    """The error as one of ours, if it is one, or is an outage or a lost race and not a bug."""
    if isinstance(error, AngryAntsError):
        return error
    cause = getattr(error, "orig", None) or error
    if isinstance(cause, StaleDataError) or (
        isinstance(cause, ForeignKeyViolation)
        and str(cause.diag.constraint_name).endswith(_KEYS_TO_A_VIDEO)
    ):
        return NotFound("this was deleted just now")
    # Hosted databases turn read-only when their disk is full.
    if isinstance(cause, DiskFull | ReadOnlySqlTransaction) or (
        isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)
    ):
        logger.error("the disk is full: %s", cause)
        return Unavailable("the server's disk is full; try again later")
    if isinstance(error, exc.OperationalError | exc.InterfaceError | exc.TimeoutError):
        logger.warning("the database is unavailable: %s", cause)
        return Unavailable("the database is unavailable; try again shortly")
    return None


def _field_problem(status: int, errors: Sequence[FieldError]) -> Response:
    return problem(status, "; ".join(f"{e.field}: {e.detail}" for e in errors[:3]), errors)


async def _named_error(request: Request, error: AngryAntsError) -> Response:
    if isinstance(error, TooManyRequests):
        return problem(error.status, str(error), headers={"Retry-After": str(error.retry_after)})
    if error.field is None:
        return problem(error.status, str(error))
    return _field_problem(error.status, [FieldError(field=error.field, detail=str(error))])


async def _invalid_request(request: Request, error: RequestValidationError) -> Response:
    return _field_problem(422, [_field_error(item) for item in error.errors()[:_MOST_ERRORS]])


def _field_error(error: Mapping[str, Any]) -> FieldError:
    place, *path = error["loc"]
    if error["type"] == "json_invalid":
        reason = error.get("ctx", {}).get("error", "")
        return FieldError(field="body", detail=f"is not JSON: {reason} at character {path[0]}")
    if isinstance(error.get("input"), bytes):
        return FieldError(field="body", detail="send JSON, with Content-Type: application/json")
    name = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in path)
    detail = cause_of(error)
    return FieldError(field=name.removeprefix(".") or place, detail=detail)


async def _http_error(request: Request, error: HTTPException) -> Response:
    # FastAPI makes a bare 400 of whatever is raised while it reads a body.
    if error.status_code == 400 and isinstance(error.__cause__, _HANDLED_ELSEWHERE):
        raise error.__cause__
    return problem(error.status_code, str(error.detail), headers=error.headers)


async def _cut_off(request: Request, error: ClientDisconnect) -> Response:
    return problem(400, "the connection was closed before the body's end")


async def _outage(request: Request, error: Exception) -> Response:
    if named := as_named(error):
        return await _named_error(request, named)
    raise error


async def _unexpected_error(request: Request, error: Exception) -> Response:
    # This answer is sent from outside our middleware, which adds the id to all others.
    headers = {"X-Request-ID": request_id.get() or ""}
    return problem(500, "something went wrong on our side, and has been logged", headers=headers)
