from sqlalchemy import text

from app.services.accounts.keys import ensure_first_admin_key
from tests.api_client import ADMIN_KEY, fields


def start_with(database, configured):
    with database.transaction() as session:
        return ensure_first_admin_key(session, configured)


def status(api, secret):
    return api.call("GET", "/keys", secret=secret).status_code


def test_a_researcher_reads_until_the_key_is_revoked(api):
    created = api.ok("POST", "/keys", {"name": "lab", "role": "researcher"})
    assert api.ok("GET", "/videos", secret=created["key"])["total"] == 0
    assert status(api, created["key"]) == 403
    api.ok("DELETE", f"/keys/{created['id']}")
    assert fields(api.call("GET", "/videos", secret=created["key"]), 401) == ["Authorization"]


def test_no_secret_is_stored_or_listed(api, database):
    secrets = [ADMIN_KEY, api.researcher(), api.player()]
    with database.transaction() as session:
        rows = "SELECT k::text FROM api_keys k UNION SELECT p::text FROM players p"
        stored = " ".join(session.scalars(text(rows))) + api.call("GET", "/keys").text
    assert not [secret for secret in secrets if secret in stored or secret.encode().hex() in stored]


def test_the_last_admin_key_cannot_be_revoked(api):
    assert fields(api.call("DELETE", "/keys/1"), 409) == ["key_id"]
    assert status(api, ADMIN_KEY) == 200


def test_a_key_is_generated_only_when_there_is_none(api, database):
    assert start_with(database, None) is None
    with database.transaction() as session:
        session.execute(text("DELETE FROM api_keys"))
    generated = start_with(database, None)
    assert status(api, generated) == 200
    assert start_with(database, None) is None


def test_changing_the_configured_key_replaces_it(api, database):
    for current, former in [("another", ADMIN_KEY), (ADMIN_KEY, "another"), (ADMIN_KEY, "another")]:
        assert start_with(database, current) is None
        assert (status(api, current), status(api, former)) == (200, 401)


def test_a_revoked_configured_key_stays_revoked_after_a_restart(api, database):
    api.ok("POST", "/keys", {"name": "second", "role": "admin"})
    api.ok("DELETE", "/keys/1")
    start_with(database, ADMIN_KEY)
    assert status(api, ADMIN_KEY) == 401
