"""Every route against every kind of caller. The dashboard's pages have a test of their own."""

import re

import pytest
from fastapi.routing import iter_route_contexts

from tests.api_client import bearer, walk
from tests.videos_made import numbered_video, upload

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
        GET /api/v1/results
        GET /api/v1/videos
        GET {VIDEO}
        GET {VIDEO}/activity
        GET {VIDEO}/changes
        GET {VIDEO}/consensus
        GET {VIDEO}/contacts
        GET {VIDEO}/counts
        GET {VIDEO}/doubts
        GET {VIDEO}/evaluation
        GET {VIDEO}/following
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
        POST /api/v1/bans
        POST /api/v1/bans/preview
        GET POST /api/v1/keys
        DELETE /api/v1/keys/{{}}
        PATCH DELETE /api/v1/players/{{}}
        PATCH /api/v1/trajectories/{{}}
        POST /api/v1/videos
        PATCH DELETE {VIDEO}
        POST {VIDEO}/ants
        PUT DELETE {VIDEO}/ants/{{}}
        POST {VIDEO}/counts/close
        POST {VIDEO}/counts/reopen
        POST {VIDEO}/following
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


MAY_PLAY = {
    "open": {"guest", "invited", "revoked", "invited elsewhere", "revoked, and invited again"},
    "invited": {"invited", "revoked, and invited again"},
    "closed": set(),
}
# Players' routes that tell nothing about a video. `doors` must try every other one.
WITHOUT_VIDEO = {
    ("GET", "/api/v1/players/me"),
    ("PUT", "/api/v1/players/me"),
    ("POST", "/api/v1/players/me/invitations"),
    ("DELETE", "/api/v1/assignments/{}"),
}
MISSING = 987654


def doors(video, play):
    return [
        ("POST", "/assignments", {"video": video}),
        ("POST", "/counting-tasks", {"video": video}),
        ("GET", f"/videos/{video}/lobby", None),
        ("POST", f"/videos/{video}/counts", {"points": [{"x": 1, "y": 1}]}),
        (
            "POST",
            f"/videos/{video}/trajectories",
            {"ant": "a", "points": [{"frame": 0, "x": 1, "y": 1}]},
        ),
        ("GET", f"/trajectories/{play}/score", None),
        ("GET", f"/leaderboard?video={video}", None),
    ]


def bad_requests(video):
    """An error that names the cause would show that the video exists."""
    plays = f"/videos/{video}/trajectories"
    return [
        ("POST", f"/videos/{video}/counts", {"points": [{"x": 9000, "y": 1}]}),
        ("POST", plays, {"ant": "nobody", "points": walk()}),
        ("POST", plays, {"ant": "a", "points": [{"frame": -1, "x": 1, "y": 1}]}),
        ("POST", plays, {"ant": "a", "points": walk(), "assignment": 1}),
    ]


def test_no_players_route_is_left_out_of_the_access_table():
    tried = {(m, "/api/v1" + path.partition("?")[0]) for m, path, _ in doors("{}", "{}")}
    assert tried | WITHOUT_VIDEO == {route for route, role in NEEDS.items() if role == "player"}


def filmed_video(api, tmp_path):
    video = api.ok("POST", "/videos", {"name": "secret", "frame_step": 2, "min_submissions": 20})[
        "id"
    ]
    upload(api, video, numbered_video(tmp_path / "clip.mp4", 5))
    return video


def players_of(api, video):
    kept, revoked, elsewhere = api.invite(video), api.invite(video), api.invite(api.video(ants=[]))
    players = {
        "guest": api.player(),
        "invited": api.player(invitation=kept["code"]),
        "revoked": api.player(invitation=revoked["code"]),
        "invited elsewhere": api.player(invitation=elsewhere["code"]),
        "revoked, and invited again": api.player(invitation=revoked["code"]),
    }
    again = players["revoked, and invited again"]
    api.ok("POST", "/players/me/invitations", {"invitation": kept["code"]}, secret=again)
    return players, lambda: api.ok("DELETE", f"/videos/{video}/invitations/{revoked['id']}")


def test_a_video_that_a_player_may_not_play_answers_like_a_missing_one(api, tmp_path):
    video = filmed_video(api, tmp_path)
    api.ok("POST", f"/videos/{video}/ants", {"ants": [{"name": "a", "x": 1, "y": 1}]})
    players, revoke = players_of(api, video)
    point = [{"frame": 0, "x": 1, "y": 1}]
    plays = {who: api.play(video, "a", point, player=token) for who, token in players.items()}
    revoke()

    def answers(token, requests):
        responses = (api.call(*request, secret=token) for request in requests)
        return [(r.status_code, re.sub(r"\d+", "N", r.text)) for r in responses]

    missing = answers(players["guest"], doors(MISSING, MISSING) + bad_requests(MISSING))
    assert {status for status, _ in missing} == {404}
    for access in ("closed", "invited", "open"):
        api.set_access(video, access)
        for who, token in players.items():
            if who in MAY_PLAY[access]:
                seen = answers(token, doors(video, plays[who]))
                assert all(status < 300 for status, _ in seen), (access, who, seen)
            else:
                seen = answers(token, doors(video, plays[who]) + bad_requests(video))
                assert seen == missing, (access, who)


@pytest.mark.parametrize("work", ["/counting-tasks", "/assignments"])
def test_work_and_its_media_addresses_come_and_go_with_access(api, client, tmp_path, work):
    video = filmed_video(api, tmp_path)
    if work == "/assignments":
        ants = [{"name": name, "x": 30 * index, "y": 1} for index, name in enumerate("abc")]
        api.ok("POST", f"/videos/{video}/ants", {"ants": ants})
    players, revoke = players_of(api, video)

    def address(token):
        task = api.ok("POST", work, {}, secret=token)
        return task and (task.get("still_url") or task["playback"]["url"])

    earlier = {who: address(token) for who, token in players.items()}
    revoke()
    plain, researcher = earlier["guest"], bearer(api.researcher())
    missing = client.get(f"/api/v1/media/{'0' * 32}/video.mp4").json()
    for access in ("closed", "invited", "open"):
        api.set_access(video, access)
        assert client.get(plain, headers=researcher).status_code == 200
        for who, token in players.items():
            may_play, now = who in MAY_PLAY[access], address(token)
            assert bool(now) == may_play, (access, who)
            for response in (
                client.get(earlier[who]),
                client.get(now or earlier[who]),
                client.get(plain, headers=bearer(token)),
            ):
                assert response.status_code == (200 if may_play else 404), (access, who)
                assert may_play or response.json() == missing
            assert client.head(earlier[who]).is_success == may_play
