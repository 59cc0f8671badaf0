"""Errors as a person in a browser needs them: beside the form, or as a page."""

from http import HTTPStatus

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import RedirectResponse
from sqlalchemy import exc
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from app.api.problems import as_named, problem
from app.errors import AngryAntsError, NotAuthenticated
from app.pages.dashboard.addresses import HOME, address, current_address
from app.pages.dashboard.forms import Outcome
from app.pages.dashboard.rendering import render
from app.pages.dashboard.visits import Visit, wants_json


def show_errors_as_pages(app: FastAPI) -> None:
    app.exception_handler(NotAuthenticated)(_ask_to_log_in)
    app.exception_handler(AngryAntsError)(_named_error)
    app.exception_handler(RequestValidationError)(_invalid_address)
    app.exception_handler(HTTPException)(_http_error)
    app.exception_handler(ClientDisconnect)(_cut_off)
    for outage in (exc.SQLAlchemyError, OSError):
        app.exception_handler(outage)(_outage)
    app.exception_handler(Exception)(_unexpected_error)


def _error_page(request: Request, status: int, cause: str) -> Response:
    if wants_json(request):
        return problem(status, cause)
    values = {"title": HTTPStatus(status).phrase, "cause": cause}
    if visit := _visit(request):
        return visit.page("error.html", status, **values)
    return render(request, "error.html", status, **values)


def _visit(request: Request) -> Visit | None:
    return getattr(request.state, "visit", None)


def _ask_to_log_in(request: Request, error: NotAuthenticated) -> Response:
    if wants_json(request):
        return problem(401, "your session has ended; reload the page to log in again")
    wanted = current_address(request) if request.method == "GET" else HOME
    return RedirectResponse(address("login", next=None if wanted == HOME else wanted), 303)


def _named_error(request: Request, error: AngryAntsError) -> Response:
    visit = _visit(request)
    if visit and "back" in visit.form and not wants_json(request):
        return visit.report(Outcome.of_error(visit.form, error))
    return _error_page(request, error.status, str(error))


def _invalid_address(request: Request, error: RequestValidationError) -> Response:
    first = error.errors()[0]
    name = next(part for part in reversed(first["loc"]) if isinstance(part, str))
    status = 404 if first["loc"][0] == "path" else 422
    return _error_page(request, status, f"the address has a bad `{name}`: {first['msg']}")


def _http_error(request: Request, error: HTTPException) -> Response:
    cause = "there is no such page" if error.status_code == 404 else str(error.detail)
    response = _error_page(request, error.status_code, cause)
    response.headers.update(error.headers or {})
    return response


def _cut_off(request: Request, error: ClientDisconnect) -> Response:
    return _error_page(request, 400, "the connection was closed before the form's end")


def _outage(request: Request, error: Exception) -> Response:
    if named := as_named(error):
        return _error_page(request, named.status, str(named))
    raise error


def _unexpected_error(request: Request, error: Exception) -> Response:
    return _error_page(request, 500, "something went wrong on our side, and has been logged")
