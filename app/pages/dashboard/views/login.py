"""The login form has no session yet, so its CSRF token rests on a cookie of its own."""

from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import RedirectResponse

from app.api.dependencies import Db
from app.api.rates import login_attempt
from app.errors import AngryAntsError
from app.pages.dashboard.addresses import LOGIN, ROOT, local_or_home
from app.pages.dashboard.forms import Outcome, read_form
from app.pages.dashboard.rendering import render
from app.pages.dashboard.visits import SESSION_COOKIE, Sender
from app.services.accounts import sessions
from app.services.accounts.keys import new_secret

router = APIRouter()

_LOGIN_COOKIE = "angryants_login"


@router.get("/login")
def login_page(request: Request, next: str | None = None) -> Response:
    return _form(request, next, 200, {})


@router.post("/login")
def log_in(
    request: Request, db: Db, form: Annotated[dict[str, str], Depends(read_form)]
) -> Response:
    wanted = form.get("next")
    if not sessions.is_csrf_token(form.get("csrf", ""), request.cookies.get(_LOGIN_COOKIE, "")):
        cause = "this form was out of date, or cookies are blocked; try again"
        return _form(request, wanted, 403, {"csrf": cause})
    key = form.get("key", "").strip()
    try:
        with login_attempt(request, key), db.transaction() as session:
            secret = sessions.log_in(session, key)
            sessions.log_out(session, request.cookies.get(SESSION_COOKIE, ""))
    except AngryAntsError as error:
        return _form(request, wanted, error.status, {"key": str(error)})
    response = RedirectResponse(local_or_home(wanted), 303)
    _set_cookie(request, response, SESSION_COOKIE, secret)
    return response


@router.post("/logout")
def log_out(visit: Sender) -> Response:
    with visit.db.transaction() as session:
        sessions.log_out(session, visit.secret)
    response = RedirectResponse(LOGIN, 303)
    response.delete_cookie(SESSION_COOKIE, path=ROOT)
    return response


def _form(request: Request, wanted: str | None, status: int, errors: dict[str, str]) -> Response:
    secret = request.cookies.get(_LOGIN_COOKIE, "")
    if not (secret.isascii() and secret.startswith("login_")):
        secret = new_secret("login")
    values = {"csrf": sessions.csrf_token(secret), "outcome": Outcome(form="login", errors=errors)}
    response = render(request, "login.html", status, next=local_or_home(wanted), **values)
    _set_cookie(request, response, _LOGIN_COOKIE, secret)
    return response


def _set_cookie(request: Request, response: Response, name: str, secret: str) -> None:
    # An untrusted proxy's word is good enough here, since it only makes the cookie stricter.
    schemes = request.scope["scheme"], request.headers.get("x-forwarded-proto")
    response.set_cookie(
        name,
        secret,
        max_age=int(sessions.LIFETIME.total_seconds()),
        path=ROOT,
        secure="https" in schemes,
        httponly=True,
        samesite="lax",
    )
