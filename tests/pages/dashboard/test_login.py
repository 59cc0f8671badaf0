from fastapi.testclient import TestClient
from limits import RateLimitItemPerMinute
from sqlalchemy import func, select, update

from app.api.rates import Rates
from app.main import create_app
from app.pages.dashboard.addresses import local_or_home
from app.pages.dashboard.visits import SESSION_COOKIE
from app.storage.tables.accounts import DashboardSession
from tests.pages.dashboard.visitor import Visitor, token_in, words


def is_logged_in(visitor):
    return visitor.get("/players").url.path == "/dashboard/players"


def test_login_leads_to_the_page_that_was_asked_for(api):
    visitor = Visitor(api.client.app)
    assert api.client.get("/dashboard").url.path == "/dashboard/login"
    wanted = "/dashboard/players?order=newest"
    assert f'name="next" value="{wanted}"' in visitor.get("/players", order="newest").text
    assert visitor.log_in(f" {api.admin_key}\n", next=wanted).url == f"http://testserver{wanted}"
    away = visitor.log_in(api.admin_key, False, next="//elsewhere.invalid/dashboard/")
    assert away.headers["location"] == "/dashboard/"


def test_only_addresses_within_the_dashboard_are_followed():
    outside = ["https://elsewhere.invalid/dashboard/", "/\\elsewhere.invalid", "/dashboard/../play"]
    outside += [
        "/dashboard/%2E%2e/play",
        "/dashboard/\r\nX: y",
        "/dashboard/a\n",
        "/dashboards",
        "",
    ]
    assert {local_or_home(address) for address in outside} == {"/dashboard/"}


def test_login_needs_its_own_token_and_a_key(api):
    visitor, other = Visitor(api.client.app), Visitor(api.client.app)
    for token in ("", "é", token_in(other.get("/login"))):
        assert visitor.log_in(api.admin_key, csrf=token).status_code == 403
    for key, status, cause in (("no\0such", 401, "unknown"), (api.player(), 403, "player's token")):
        response = visitor.log_in(key)
        assert (response.status_code, cause in words(response)) == (status, True)
        assert key not in response.text
    assert not is_logged_in(visitor)


def test_guessing_keys_is_cut_short(api, monkeypatch):
    monkeypatch.setattr("app.api.rates._WRONG_SECRETS", RateLimitItemPerMinute(2))
    api.client.app.state.rates = Rates()
    visitor = Visitor(api.client.app)
    form = {"csrf": token_in(visitor.get("/login"))}
    for guess in range(3):
        response = visitor.client.post("/login", data={**form, "key": guess})
    assert (response.status_code, "try again in" in words(response)) == (429, True)


def test_cookies_are_guarded_and_stored_hashed(api, database):
    for origin in ("http://testserver", "https://testserver"):
        visitor = Visitor(api.client.app, origin=origin)
        for response in (visitor.get("/login"), visitor.log_in(api.admin_key, False)):
            flags = set(response.headers["set-cookie"].split("; "))
            assert {"HttpOnly", "SameSite=lax", "Path=/dashboard"} <= flags
            assert ("Secure" in flags) == origin.startswith("https")
    with database.transaction() as session:
        stored = repr(session.execute(select(DashboardSession.__table__)).all())
    assert visitor.client.cookies[SESSION_COOKIE] not in stored


def test_another_process_knows_the_session(admin, settings):
    with TestClient(create_app(settings), cookies=admin.client.cookies) as other:
        form = {"csrf": admin.csrf, "name": "made elsewhere", "role": "researcher"}
        assert other.post("/dashboard/keys", data=form).status_code == 200
    assert "made elsewhere" in admin.read("/keys")


def test_a_session_ends_at_logout_at_revocation_and_in_time(api, admin, database):
    leaving, revoked = (Visitor(api.client.app, api.researcher()) for _ in range(2))
    copied_cookies = dict(leaving.client.cookies)
    assert leaving.client.post("/logout").status_code == 403
    assert leaving.send("/logout").url.path == "/dashboard/login"
    leaving.client.cookies = copied_cookies
    assert (is_logged_in(leaving), is_logged_in(revoked)) == (False, True)
    admin.send(f"/keys/{api.ok('GET', '/keys')[-1]['id']}/revoke")
    assert (is_logged_in(revoked), is_logged_in(admin)) == (False, True)
    with database.transaction() as session:
        session.execute(update(DashboardSession).values(expires_at=func.now()))
    assert not is_logged_in(admin)
