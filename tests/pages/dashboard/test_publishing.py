"""From a draft to its deletion, as an admin and a pupil see it."""

import csv

import pytest
from playwright.sync_api import expect

from app.pages.dashboard.addresses import is_loopback
from tests.browser import PHONE
from tests.pages.dashboard.steps import confirm_rate, follow, log_in, measure_ant, press, upload
from tests.pages.dashboard.visitor import Visitor
from tests.pages.game.conftest import playable, visit  # noqa: F401
from tests.pages.game.volunteer import plays
from tests.services.videos.test_deletion import leftovers
from tests.videos_made import numbered_video

CLASS = "<b>Class 7b</b>"
ANTS = [{"name": name, "x": 40 + 50 * index, "y": 80} for index, name in enumerate("abc")]


def test_draft_invitation_play_pause_delete(api, origin, open_page, visit, settings, tmp_path):  # noqa: F811
    page = log_in(open_page(f"{origin}/dashboard/new-video"), api.admin_key)
    page.on("dialog", lambda dialog: dialog.accept())
    with page.expect_response("**/video.mp4") as shown:
        video = upload(api, page, numbered_video(tmp_path / "numbers.mp4", 21))
    assert shown.value.ok
    measure_ant(page, (20, 80), (40, 80), (192, 108))
    confirm_rate(page)
    page.get_by_label("Seconds between clicks").fill("0.33")
    page.get_by_label("Let the computer follow them").uncheck()
    press(page, "Save, and go on to publish")
    expect(page.locator("#access")).to_contain_text("the video is a draft")
    api.ok("POST", f"/videos/{video}/ants", {"ants": ANTS})

    page.get_by_label("Name", exact=True).fill(CLASS)
    press(page, "Create invitation")
    expect(page.locator("#invitation")).to_contain_text(CLASS)
    expect(page.locator("#invitation")).to_contain_text("loopback")
    expect(page.get_by_alt_text("QR code")).not_to_have_js_property("naturalWidth", 0)
    pupil = visit(page.get_by_label("Invitation link").input_value(), **PHONE)
    pupil.page.get_by_label("Nickname").fill("Ada")
    pupil.press("Play")
    pupil.sees("It may be paused, or not have started yet")

    press(page, "Publish for invited players")
    expect(page.locator("#heading")).to_contain_text("By invitation")
    assert api.call("POST", "/assignments", secret=api.player()).status_code == 204
    pupil.gets_task("Look again")
    pupil.starts()
    pupil.follows([(50, 80), (60, 80)])
    pupil.press("Finish")
    pupil.sees("Trailblazer!")
    address = pupil.gets_task("Next ant")["playback"]["url"]
    pupil.starts()
    pupil.follows([(50, 80), (60, 80)])

    follow(page, "Access")
    press(page, "Pause")
    expect(page.locator("#heading")).to_contain_text("Paused")
    assert api.client.get(address).status_code == 404
    pupil.press("Finish")
    pupil.sees("The video has just been closed")
    follow(page, CLASS)
    with page.expect_download() as download:
        follow(page, "Download CSV")
    [row] = csv.DictReader(download.value.path().read_text().splitlines())
    assert (row["nickname"], row["plays"], row["clicks"]) == ("Ada", "2", "6")

    follow(page, "Access")
    page.get_by_label("Type the video").fill("number")
    press(page, "Delete video")
    expect(page.locator("#delete")).to_contain_text("nothing was deleted")
    page.get_by_label("Type the video").fill("numbers")
    press(page, "Delete video")
    expect(page.locator("#videos")).to_contain_text("No videos yet")
    assert leftovers(api.database, settings.media_dir) == []
    log = [entry["action"] for entry in api.ok("GET", "/audit")["items"]]
    assert log == ["deleted", "paused", "published", "created"]


def test_clicks_are_sent_when_a_revocation_takes_the_picture_away(api, origin, visit, playable):  # noqa: F811
    video = playable(access="invited", assigned_only=True)
    invitation = api.invite(video)
    pupil = visit(origin + invitation["link"])
    pupil.gets_task()
    pupil.starts()
    pupil.follows([(50, 80)])
    pupil.waits_for("asking", 1)

    api.ok("DELETE", f"/videos/{video}/invitations/{invitation['id']}")
    pupil.page.context.new_cdp_session(pupil.page).send("Network.clearBrowserCache")
    pupil.page.reload()

    pupil.sees("The lab has them")
    assert [len(points) for points in plays(api, video)] == [2]
    pupil.press("Next ant")
    pupil.sees("This invitation isn\u2019t valid any more")


def test_a_researcher_sees_an_invitations_players_but_not_its_code(api, admin):
    invitation = api.invite(api.video())
    api.player(invitation=invitation["code"], nickname="Ada")
    path = "/videos/1/invitations/1"
    seen = Visitor(api.client.app, api.researcher()).get(path).text
    assert ("Ada" in seen, invitation["code"] in seen) == (True, False)
    assert invitation["code"] in admin.get(path).text
    assert "loopback" not in admin.read(path)


@pytest.mark.parametrize("host", ["localhost", "a.localhost", "127.0.0.9", "[::1]", "0.0.0.0"])
def test_links_that_lead_nowhere_from_another_computer(host):
    assert is_loopback(f"http://{host}:8000/play")
    assert not is_loopback(f"http://ants.example.org/{host}")
