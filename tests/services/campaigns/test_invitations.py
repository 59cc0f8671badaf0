"""Invitations, and what their players did. `test_roles.py` has what they allow."""

import csv

from tests.api_client import fields
from tests.pages.dashboard.conftest import apps, client  # noqa: F401
from tests.videos_made import numbered_video, upload


def test_a_revoked_code_is_refused_like_an_unknown_one_and_makes_no_player(api):
    video = api.video(access="invited")
    invitation = api.invite(video, name="7b")
    for _ in range(2):
        api.ok("DELETE", f"/videos/{video}/invitations/{invitation['id']}")

    revoked, unknown = (
        api.call("POST", "/players", {"invitation": code}) for code in (invitation["code"], "x")
    )

    assert (fields(revoked), revoked.json()) == (["invitation"], unknown.json())
    assert api.call("PATCH", "/players/1", {"banned": True}).status_code == 404
    assert api.ok("GET", f"/videos/{video}/invitations")[0]["revoked_at"]
    log = [(entry["action"], entry["subject"]) for entry in api.ok("GET", "/audit")["items"]]
    assert log == [(action, "invitation 1, “7b”, to video 1") for action in ("revoked", "created")]


def test_each_invitation_lists_its_players_and_their_work_on_its_video(api):
    video, other = api.video(access="invited"), api.video(access="invited")
    first, second = api.invite(video, name="7b"), api.invite(other, name="8a")
    pupil = api.player(invitation=first["code"], nickname="=1+1, Ada")
    api.player(invitation=first["code"])
    for _ in range(2):
        body = {"invitation": second["code"]}
        assert api.ok("POST", "/players/me/invitations", body, secret=pupil) == {"video": other}
    for played in (video, video, other):
        api.play(played, player=pupil)

    path = f"/videos/{video}/invitations/{first['id']}/players"
    rows = list(csv.DictReader(api.call("GET", f"{path}?format=csv").text.splitlines()))
    elsewhere = api.ok("GET", f"/videos/{other}/invitations/{second['id']}/players")

    work = [(row["nickname"], row["plays"], row["clicks"], row["banned"]) for row in rows]
    assert work == [("'=1+1, Ada", "2", "22", "false"), ("", "0", "0", "false")]
    assert [(row["nickname"], row["plays"]) for row in elsewhere] == [("=1+1, Ada", 1)]
    assert api.call("GET", f"/videos/{other}/invitations/{first['id']}/players").status_code == 404


def test_a_ban_ends_an_invited_players_media_addresses(api, tmp_path):
    video = api.ok("POST", "/videos", {"name": "nest", "access": "invited"})["id"]
    upload(api, video, numbered_video(tmp_path / "clip.mp4", 3))
    pupil = api.ok("POST", "/players", {"invitation": api.invite(video)["code"]})
    still = api.ok("POST", "/counting-tasks", secret=pupil["token"])["still_url"]
    assert api.client.get(still).status_code == 200

    api.ok("PATCH", f"/players/{pupil['id']}", {"banned": True})

    assert api.client.get(still).status_code == 404
