"""Raids replayed over the API, and the admin's way back."""

import html
import re
from datetime import UTC, datetime

import pytest

from tests.api_client import fields, walk
from tests.pages.dashboard.visitor import Visitor, scribble, words
from tests.services.campaigns.assignments.asking import answer, ask, progress
from tests.services.campaigns.counting.test_counting import ANTS, count, starts
from tests.videos_made import numbered_video, upload

MADE_UP = [(20 + 25 * n, 100) for n in range(7)]


def now():
    return datetime.now(UTC).isoformat()


def log(api):
    return [(entry["action"], entry["subject"]) for entry in api.ok("GET", "/audit")["items"]]


def plays_counted(api, video):
    api.recompute(video)
    return api.consensus(video)["trajectory_count"]


def stand_still(api, task):
    return answer(api, task, [{**task["start"], "frame": frame} for frame in task["frames"]])


@pytest.fixture
def raided(api, tmp_path):
    """Three guests have counted seven made-up ants, and played each of them."""
    video = api.ok("POST", "/videos", {"name": "new", "ant_length": 20, "frame_step": 1})["id"]
    upload(api, video, numbered_video(tmp_path / "clip.mp4", 4))
    guests = [api.player() for _ in range(3)]
    for guest in guests:
        count(api, video, MADE_UP, guest)
    for guest in guests * 7:
        stand_still(api, ask(api, video, guest))
    assert (starts(api, video), plays_counted(api, video)) == (MADE_UP, 21)
    return video


def test_made_up_ants_go_with_their_counters_and_counting_starts_again(api, raided):
    path = f"/videos/{raided}"
    ant = f"{path}/ants/{api.ok('GET', path)['ants'][0]['id']}"
    plays = api.call("GET", f"{path}/plays", params={"version": 1}).text
    assert api.call("DELETE", ant).status_code == 409
    assert fields(api.call("POST", f"{path}/counts/reopen"), 409) == ["exclude_plays"]

    (effect,) = api.ok("POST", "/bans/preview", {"video": raided})["videos"]
    assert (effect["plays"], effect["counts"], effect["ants"]) == (21, 3, [*"1234567"])
    ban = api.ok("POST", "/bans", {"video": raided})["ban"]
    api.ok("DELETE", ant)
    assert starts(api, raided) == MADE_UP[1:]
    assert api.ok("POST", f"{path}/counts/reopen")["open"]
    assert log(api)[0] == ("reopened", "counting of video 1: 6 ants removed, 0 plays excluded")
    assert (plays_counted(api, raided), api.consensus(raided)["tracks"]) == (0, [])
    for name in ("csv", "deeplabcut", "mot"):
        assert api.call("GET", f"{path}/consensus", params={"format": name}).is_success

    honest = [api.player() for _ in range(3)]
    for player in honest:
        count(api, raided, ANTS, player)
    assert starts(api, raided) == ANTS
    api.ok("POST", "/bans", {"ban": ban, "banned": False})
    assert fields(api.call("PATCH", "/trajectories/1", {"excluded": False}), 409) == ["excluded"]
    for player in honest * 3:
        stand_still(api, ask(api, raided, player))
    assert plays_counted(api, raided) == 9
    firsts = [track["points"][0] for track in api.consensus(raided)["tracks"]]
    assert [(round(point["x"]), round(point["y"])) for point in firsts] == ANTS
    assert progress(api, raided)["state"] == "retired"

    assert api.call("GET", f"{path}/plays", params={"version": 1}).text == plays
    api.ok("DELETE", path)
    with api.database.engine.connect() as connection:
        assert connection.exec_driver_sql("SELECT count(*) FROM ants").scalar() == 0


def test_the_dashboard_leads_from_a_preview_to_a_new_count_and_can_undo_the_ban(api, raided):
    admin = Visitor(api.client.app, api.admin_key)
    assert "at least one condition" in admin.read("/bans", banned="true")
    preview = admin.get("/bans", video=raided, joined_after="")
    assert "3 players would be banned" in words(preview)
    assert "7 ants that only they counted" in words(preview)
    late = api.player()
    count(api, raided, ANTS, late)

    form = re.findall(r'type="hidden" name="(\w+)" value="(.*?)"', preview.text)
    sent = {name: html.unescape(value) for name, value in form if name not in ("back", "csrf")}
    assert "Only banned players counted 7 ants" in words(admin.send("/bans", **sent))
    assert "Only banned players counted 7 ants" in admin.read(f"/videos/{raided}")
    ants = f"/videos/{raided}/ants"
    assert "1 count so far" in words(admin.send(f"/videos/{raided}/counting/reopen", back=ants))
    api.recompute(raided)
    for page in ("", "/plays", "/versions/2", "/behaviour", "/watch", "/doubts"):
        admin.get(f"/videos/{raided}{page}")

    undo = html.unescape(re.search(r'href="/dashboard(/bans\?[^"]*)"', admin.get("/log").text)[1])
    assert "3 players would be restored" in admin.read(undo)


def test_reopening_can_exclude_accepted_plays_and_forget_the_counts(api, raided):
    wish = {"exclude_plays": True, "forget_counts": True}
    state = api.ok("POST", f"/videos/{raided}/counts/reopen", wish)
    assert (state["open"], state["counts"], state["needed"]) == (True, [], 3)
    stored = api.ok("GET", f"/videos/{raided}/trajectories")["items"]
    assert [play["excluded"] for play in stored] == [True] * 21


def test_players_are_chosen_by_invitation_time_or_agreement_and_restored_by_their_ban(api):
    video = api.solved_video()
    invitation = api.ok("POST", f"/videos/{video}/invitations", {})
    before = now()
    pupils = [api.ok("POST", "/players", {"invitation": invitation["code"]}) for _ in range(3)]
    between = now()
    vandal = api.ok("POST", "/players", {})
    for pupil in pupils:
        api.play(video, points=walk(), player=pupil["token"])
    for ant in "ab":
        api.play(video, ant, scribble(), player=vandal["token"])
    assert plays_counted(api, video) == 9

    def chosen(**selection):
        return api.ok("POST", "/bans/preview", selection)["players"]

    ids = [pupil["id"] for pupil in pupils]
    assert chosen(invitation=invitation["id"]) == ids
    assert chosen(joined_after=before, joined_before=between) == ids
    assert chosen(agreement_below=0.4) == chosen(joined_after=between) == [vandal["id"]]
    assert chosen(agreement_below=0.4, invitation=invitation["id"]) == []
    assert api.call("POST", "/bans", {}).status_code == 422

    raid = {"joined_after": before}
    seen = api.ok("POST", "/bans/preview", raid)["fingerprint"]
    api.ok("PATCH", f"/players/{vandal['id']}", {"banned": True})
    assert fields(api.call("POST", "/bans", raid | {"fingerprint": seen}), 409) == ["fingerprint"]
    entries = len(log(api))
    ban = api.ok("POST", "/bans", raid)["ban"]
    assert plays_counted(api, video) == 4
    assert api.submit(video, player=pupils[0]["token"]).status_code == 403
    assert api.ok("POST", "/bans", {"ban": ban, "banned": False})["players"] == ids
    assert plays_counted(api, video) == 7
    assert log(api)[0] == ("unbanned", f"3 players (ban {ban}): {ids[0]} to {ids[-1]}")
    assert len(log(api)) == entries + 2
