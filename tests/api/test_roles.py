"""Every route against every kind of caller. The dashboard's pages have a test of their own."""

import re

from fastapi.routing import iter_route_contexts

from tests.api_client import bearer

VIDEO = "/api/v1/videos/{}"
ROUTES = {
    "anyone": """
        GET /
        GET /play
        GET /docs
        GET /docs/oauth2-redirect
        GET /openapi.json
        GET /health/live
        GET /health/ready
        GET /metrics
        POST /api/v1/players
        GET /api/v1/media/{}/{}
    """,
    "player": f"""
        GET PUT /api/v1/players/me
        POST /api/v1/players/me/invitations
        POST /api/v1/assignments
        DELETE /api/v1/assignments/{{}}
        POST /api/v1/counting-tasks
        GET {VIDEO}/lobby
        POST {VIDEO}/counts
        POST {VIDEO}/trajectories
        GET /api/v1/trajectories/{{}}/score
        GET /api/v1/leaderboard
    """,
    "researcher": f"""
        GET /api/v1/videos
        GET {VIDEO}
        GET {VIDEO}/activity
        GET {VIDEO}/changes
        GET {VIDEO}/consensus
        GET {VIDEO}/contacts
        GET {VIDEO}/counts
        GET {VIDEO}/doubts
        GET {VIDEO}/evaluation
        GET {VIDEO}/invitations/{{}}/players
        GET {VIDEO}/media
        GET {VIDEO}/network
        GET {VIDEO}/pins
        GET {VIDEO}/plays
        GET {VIDEO}/plots/{{}}
        GET {VIDEO}/progress
        GET {VIDEO}/runs
        GET {VIDEO}/tracker
        GET {VIDEO}/trajectories
        GET {VIDEO}/truth
        GET {VIDEO}/versions
        GET {VIDEO}/versions/{{}}
    """,
    "admin": f"""
        GET /api/v1/audit
        GET POST /api/v1/keys
        DELETE /api/v1/keys/{{}}
        PATCH DELETE /api/v1/players/{{}}
        PATCH /api/v1/trajectories/{{}}
        POST /api/v1/videos
        PATCH DELETE {VIDEO}
        POST {VIDEO}/ants
        PUT DELETE {VIDEO}/ants/{{}}
        POST {VIDEO}/counts/close
        POST {VIDEO}/imports
        GET POST {VIDEO}/invitations
        DELETE {VIDEO}/invitations/{{}}
        PUT {VIDEO}/media
        POST {VIDEO}/media/accept
        POST {VIDEO}/pins
        DELETE {VIDEO}/pins/{{}}
        POST {VIDEO}/runs
        PUT DELETE {VIDEO}/tracker
        PUT DELETE {VIDEO}/truth
        PATCH {VIDEO}/versions/{{}}
    """,
}
NEEDS = {
    (method, line.split()[-1]): role
    for role, lines in ROUTES.items()
    for line in lines.strip().splitlines()
    for method in line.split()[:-1]
}
MAY_ACT_AS = {"player": {"player"}, "researcher": {"researcher"}, "admin": {"researcher", "admin"}}
STRANGERS = {"nobody", "unknown", "revoked"}


def test_no_route_is_left_out(client):
    served = {
        (method, re.sub(r"\{.*?\}", "{}", route.path))
        for route in iter_route_contexts(client.app.routes)
        for method in route.methods or ()
        if method != "HEAD" and not route.path.startswith("/dashboard")
    }
    assert served == set(NEEDS)


def test_each_caller_gets_only_its_own_routes(api):
    wrong = []
    for caller, headers in callers(api).items():
        for (method, path), role in NEEDS.items():
            # No row has this id, so that a call that is let in changes nothing.
            url, body = path.replace("{}", "999"), None if method == "GET" else {}
            status = api.client.request(method, url, json=body, headers=headers).status_code
            if role == "anyone" or role in MAY_ACT_AS.get(caller, ()):
                is_right = status not in (401, 403) and status < 500
            else:
                is_right = status == (401 if caller in STRANGERS else 403)
            if not is_right:
                wrong.append(f"{caller} got {status} from {method} {path}")
    assert wrong == []


def callers(api):
    revoked = api.ok("POST", "/keys", {"name": "old", "role": "admin"})
    api.ok("DELETE", f"/keys/{revoked['id']}")
    banned = api.ok("POST", "/players", {})
    api.ok("PATCH", f"/players/{banned['id']}", {"banned": True})
    return {
        "nobody": {},
        "unknown": bearer("no-such-key"),
        "revoked": bearer(revoked["key"]),
        "banned": bearer(banned["token"]),
        "player": bearer(api.player()),
        "researcher": bearer(api.researcher()),
        "admin": bearer(api.admin_key),
    }
