"""Who may open a page or send a form. Each view names that by taking one of these parameters."""

from dataclasses import dataclass, field
from typing import Annotated, Any

from fastapi import Depends, Request, Response
from fastapi.responses import RedirectResponse

from app.api.dependencies import Db
from app.errors import NotAllowed, NotAuthenticated
from app.pages.dashboard.addresses import local_or_home
from app.pages.dashboard.forms import Outcome, Schema, parse_form, read_form
from app.pages.dashboard.rendering import render
from app.services.accounts import sessions
from app.storage.database import Database
from app.storage.tables.accounts import ApiKey

SESSION_COOKIE = "angryants_session"


@dataclass
class Visit:
    """One request by someone who is logged in."""

    request: Request
    db: Database
    session_id: int
    secret: str
    key: ApiKey
    outcome: Outcome
    form: dict[str, str] = field(default_factory=dict)

    def page(self, template: str, status: int = 200, **values: Any) -> Response:
        own = {"key": self.key, "admin": self.key.role == "admin", "outcome": self.outcome}
        csrf = sessions.csrf_token(self.secret)
        return render(self.request, template, status, csrf=csrf, **own, **values)

    def parse(self, schema: type[Schema]) -> Schema:
        return parse_form(schema, self.form)

    def done(self, notice: str, then: str | None = None) -> Response:
        """Goes on to `then`, or back to the form's page, and shows the notice there."""
        return self.report(Outcome(notice), then)

    def report(self, outcome: Outcome, then: str | None = None) -> Response:
        with self.db.transaction() as session:
            sessions.keep_outcome(session, self.session_id, outcome.as_json())
        if wants_json(self.request):
            return Response(status_code=204)
        return RedirectResponse(then or local_or_home(self.form.get("back")), 303)


def wants_json(request: Request) -> bool:
    return request.headers.get("accept", "").startswith("application/json")


def _is_opening_a_page(request: Request) -> bool:
    """Pictures, overlays and refreshes must not use up the notice that is meant for a page."""
    is_page = request.headers.get("accept", "*/*").startswith(("text/html", "*/*"))
    is_part = "x-refresh" in request.headers or "range" in request.headers
    return request.method == "GET" and is_page and not is_part


def _reader(request: Request, db: Db) -> Visit:
    secret = request.cookies.get(SESSION_COOKIE, "")
    with db.transaction() as session:
        found = sessions.find_session(session, secret)
        if found is None:
            raise NotAuthenticated("log in to the dashboard first")
        visit = Visit(request, db, found.id, secret, found.key, Outcome())
        if found.outcome and _is_opening_a_page(request):
            visit.outcome, found.outcome = Outcome.from_json(found.outcome), None
    request.state.visit = visit
    return visit


Reader = Annotated[Visit, Depends(_reader)]


async def _admin(visit: Reader) -> Visit:
    if visit.key.role != "admin":
        raise NotAllowed("this needs an admin key; a researcher's key can only read")
    return visit


async def _sender(visit: Reader) -> Visit:
    form = await read_form(visit.request) if visit.request.method == "POST" else {}
    token = form.pop("csrf", "") or visit.request.headers.get("x-csrf-token", "")
    if not sessions.is_csrf_token(token, visit.secret):
        raise NotAllowed("the form's CSRF token is missing or out of date; reload the page")
    visit.form = form
    return visit


AdminReader = Annotated[Visit, Depends(_admin)]
Sender = Annotated[Visit, Depends(_sender)]


async def _change(_: AdminReader, visit: Sender) -> Visit:
    return visit


Change = Annotated[Visit, Depends(_change)]
