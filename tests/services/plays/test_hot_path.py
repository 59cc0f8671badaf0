"""The statement that stores a play repeats rules of `app.storage`, and must agree with them."""

import pytest
from sqlalchemy import delete, select

from app.storage.access import may_play
from app.storage.due import is_stale, request_recompute_if_ready
from app.storage.tables.runs import RecomputeRequest
from app.storage.tables.videos import Video


def take_requests(database, video):
    with database.transaction() as session:
        is_due = session.scalar(select(is_stale(video)))
        session.execute(delete(RecomputeRequest))
    return is_due


@pytest.mark.parametrize(
    ("first_play", "is_due"),
    [
        ("accepted", True),
        ("excluded", False),
        ("banned", False),
        ("same player", False),
        ("other ant", False),
        ("other ant, with a tracker", True),
    ],
)
def test_storing_a_play_requests_a_recompute_when_the_shared_rule_does(api, first_play, is_due):
    video, first = api.video(), api.ok("POST", "/players", {})
    play = api.play(video, "b" if "other ant" in first_play else "a", player=first["token"])
    if first_play == "excluded":
        api.ok("PATCH", f"/trajectories/{play}", {"excluded": True})
    elif first_play == "banned":
        api.ok("PATCH", f"/players/{first['id']}", {"banned": True})
    elif "tracker" in first_play:
        api.ok("PUT", f"/videos/{video}/tracker", content="ant,frame,x,y\na,0,100,100\n")
    take_requests(api.database, video)

    api.play(video, "a", player=first["token"] if first_play == "same player" else None)
    assert take_requests(api.database, video) == is_due
    with api.database.transaction() as session:
        request_recompute_if_ready(session, video)
    assert take_requests(api.database, video) == is_due


def test_a_play_is_stored_when_the_shared_rule_lets_its_player_play(api):
    video = api.video()
    kept, revoked, elsewhere = api.invite(video), api.invite(video), api.invite(api.video())
    codes = (None, kept["code"], revoked["code"], elsewhere["code"])
    players = [api.ok("POST", "/players", {"invitation": code}) for code in codes]
    api.ok("DELETE", f"/videos/{video}/invitations/{revoked['id']}")
    stored = 0
    for access in ("open", "invited", "closed"):
        api.set_access(video, access)
        for player in players:
            with api.database.transaction() as session:
                may = session.scalar(select(may_play(player["id"])).where(Video.id == video))
            assert api.submit(video, player=player["token"]).status_code == (201 if may else 404)
            stored += may
    assert api.ok("GET", f"/videos/{video}/trajectories")["total"] == stored == 5
