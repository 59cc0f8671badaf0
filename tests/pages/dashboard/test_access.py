"""Every route, as every kind of visitor. A new route fails these until it is listed."""

import re

import pytest
from sqlalchemy import text

from app.pages.dashboard.site import ROUTERS
from app.storage.tables.media import Media
from tests.pages.dashboard.visitor import Visitor, tracks_csv

VIDEO = "/videos/{video_id}"
INVITATION = VIDEO + "/invitations/{invitation_id}"
LOGIN = {"GET /login", "POST /login", "POST /logout"}  # see test_login.py
FOR_READERS = {
    *("/", "/download/results", "/players", "/players/{player_id}", VIDEO),
    *(f"{VIDEO}/{page}" for page in ("status", "settings", "files", "ants", "plays", "behaviour")),
    *(
        f"{VIDEO}/{page}"
        for page in ("setup", "watch", "overlay", "others", "doubts", "plots/{kind}")
    ),
    *(f"{VIDEO}/{page}" for page in ("versions", "versions/{number}", "compare")),
    *(f"{VIDEO}/check", f"{VIDEO}/check/question"),
    *(VIDEO + "/versions/{number}/beside/{other}", VIDEO + "/files/{kind}/positions"),
    *(f"{VIDEO}/download/{what}" for what in ("consensus", "plays", "tracks/{kind}")),
    *(f"{VIDEO}/download/{what}" for what in ("activity", "contacts", "network")),
    *(f"{VIDEO}/access", INVITATION, f"{INVITATION}/players.csv", "/media/{folder}/{name}"),
}
FOR_ADMINS = {f"{INVITATION}/qr.png", "/bans", "/keys", "/log", "/new-video"}
CHANGES = {
    *("POST /keys", "POST /keys/{key_id}/revoke", "POST /new-video"),
    *("POST /players/{player_id}/ban", "POST /players/{player_id}/erase"),
    *(f"POST {VIDEO}/{what}" for what in ("access", "invitations", "delete")),
    f"POST {INVITATION}/revoke",
    *("POST /bans", f"POST {VIDEO}/counting/reopen"),
    "POST /plays/{play_id}/exclude",
    *(f"POST {VIDEO}/{what}" for what in ("settings", "runs", "versions/{number}/keep")),
    *(f"POST {VIDEO}/{what}" for what in ("ants", "ants/{ant_id}/remove", "counting/close")),
    *(f"POST {VIDEO}/{what}" for what in ("pins", "pins/{pin_id}/remove")),
    *(f"POST {VIDEO}/{what}" for what in ("setup", "accept-media", "move-media", "discard-media")),
    *(f"POST {VIDEO}/check/{what}" for what in ("answers", "undo", "finish")),
    *(f"POST {VIDEO}/following", f"POST {VIDEO}/ants/unlisted"),
    f"POST {VIDEO}/files/{{kind}}/remove",
    *(f"PUT {VIDEO}/files/{what}" for what in ("media", "plays", "{kind}")),
}
FOLDER = "0" * 32
# Enough for each change to go through, were it let in.
FORM = {"name": "new", "role": "admin", "ant": "a", "frame": 0, "x": 1, "y": 1}
FORM |= {"banned": True, "excluded": True, "pinned": True, "back": "/dashboard/players"}


def filled(path):
    path = path.replace("{folder}/{name}", f"{FOLDER}/still.jpg")
    path = path.replace("plots/{kind}", "plots/network").replace("{kind}", "truth")
    return re.sub(r"{\w+}", "1", path) + ("?left=1&right=1" if "compare" in path else "")


def change(visitor, route, token=None):
    method, path = route.split()
    if method == "PUT":
        sent = {"content": tracks_csv(), "headers": {"X-CSRF-Token": token} if token else {}}
    else:
        sent = {"data": FORM | ({"csrf": token} if token else {})}
    return visitor.client.request(method, filled(path), follow_redirects=False, **sent)


def everything_stored(database):
    with database.transaction() as session:
        names = session.scalars(text("SELECT tablename FROM pg_tables WHERE schemaname = 'public'"))
        return {name: session.execute(text(f"TABLE {name}")).all() for name in names.all()}


@pytest.fixture
def visitors(api, admin, settings):
    video = api.solved_video()
    api.ok("POST", f"/videos/{video}/invitations")
    (settings.media_dir / FOLDER).mkdir(parents=True)
    (settings.media_dir / FOLDER / "still.jpg").touch()
    with api.database.transaction() as session:
        session.add(Media(video_id=video, folder=FOLDER, size=1, state="failed", error="a test"))
    api.ok("POST", f"/videos/{video}/pins", {"ant": "a", "frame": 100, "x": 120, "y": 100})
    api.ok("PUT", f"/videos/{video}/truth", content=tracks_csv())
    return Visitor(api.client.app), Visitor(api.client.app, api.researcher()), admin


def test_every_route_is_listed_here():
    routes = {f"{m} {r.path}" for router in ROUTERS for r in router.routes for m in r.methods}
    assert routes == LOGIN | CHANGES | {f"GET {path}" for path in FOR_READERS | FOR_ADMINS}


def test_each_page_opens_only_for_its_roles_and_changes_nothing(visitors, database):
    anonymous, researcher, admin = visitors
    before = everything_stored(database)
    for path in sorted(FOR_READERS | FOR_ADMINS):
        assert anonymous.get(filled(path)).url.path == "/dashboard/login", path
        seen = researcher.get(filled(path), 403 if path in FOR_ADMINS else 200)
        is_plot = "plots" in path  # slow to draw, so the admin's browser has it already
        headers = {"If-None-Match": seen.headers["etag"]} if is_plot else {}
        response = admin.client.get(filled(path), headers=headers)
        assert response.status_code == (304 if is_plot else 200), path
        assert "/dashboard/login" not in (seen.url.path, response.url.path)
        assert "default-src 'none'" in response.headers["content-security-policy"]
        assert "unsafe" not in response.headers["content-security-policy"]
        if seen.headers["content-type"].startswith("text/html"):
            assert not re.search(r"<script(?![^>]* src=)| style=| on[a-z]+=", response.text), path
            offered = re.findall(r'(?:method="post" action|data-upload)="[^"]*/(\w+)"', seen.text)
            assert set(offered) <= {"logout", "settings", "setup"}, (
                path
            )  # whose inputs are disabled
    assert everything_stored(database) == before


def test_each_change_needs_an_admin_and_that_sessions_token(visitors, database, api):
    anonymous, researcher, admin = visitors
    other_session = Visitor(api.client.app, api.admin_key)
    before = everything_stored(database)
    for route in sorted(CHANGES):
        for token in (None, admin.csrf):
            assert change(anonymous, route, token).headers["location"] == "/dashboard/login"
        for token in (None, researcher.csrf):
            assert change(researcher, route, token).status_code == 403, route
        for token in (None, other_session.csrf):
            response = change(admin, route, token)
            assert (response.status_code, "CSRF" in response.text) == (403, True), route
    assert everything_stored(database) == before
    for route in sorted(
        CHANGES, key=lambda route: route.startswith("POST /keys/")
    ):  # of the admin's own key
        response = change(admin, route, admin.csrf)
        assert response.status_code in (200, 204, 303, 422), route
        assert "login" not in response.headers.get("location", ""), route
    assert everything_stored(database) != before
