"""The controls, and what happens when things go wrong, in real Chromium."""

import pytest
from playwright.sync_api import expect

from tests.pages.game.volunteer import plays
from tests.processes import wait_for

MARKUP = "<img src=x onerror=alert(1)>"
PATH = [(50, 70), (70, 75), (90, 80), (110, 85)]
SMALL = {"viewport": {"width": 640, "height": 600}}


@pytest.fixture
def newcomer(visit, origin):
    return visit(f"{origin}/", taught=False, **SMALL)


@pytest.fixture
def volunteer(visit, origin):
    return visit(f"{origin}/play", **SMALL)


def clicks(play):
    return [None if x is None else (round(x), round(y)) for _, x, y in play[1:]]


def test_a_newcomer_is_taught_once_and_can_play_by_keyboard_alone(api, playable, newcomer):
    video = playable(ants=[{"name": MARKUP, "x": 40, "y": 80}], name=MARKUP)
    keyboard = newcomer.page.keyboard
    newcomer.page.get_by_label("Nickname").fill(MARKUP)
    keyboard.press("Enter")
    for title in ("Meet your ant", "Watch, then click", "Careful beats fast"):
        newcomer.sees(title)
        keyboard.press("Enter")
    newcomer.sees(f"Follow ant {MARKUP}")
    newcomer.page.reload()
    newcomer.waits_for("ready")
    assert newcomer.page.locator("dialog").count() == 0
    keyboard.press("Enter")
    steps = ["ArrowRight Enter", "c", "ArrowUp ArrowUp Space", "Shift+ArrowLeft Enter"]
    for done, keys in enumerate(steps):
        newcomer.waits_for("asking", done)
        for key in keys.split():
            keyboard.press(key)
    keyboard.press("Enter")
    newcomer.sees("Trailblazer!")
    expected = [(0, 40, 80), (5, 46, 80), (10, None, None), (15, 46, 68), (20, 44.8, 68)]
    assert plays(api, video) == [expected]

    places = [{"rank": 1, "nickname": MARKUP, "rating": 900, "plays": 3, "is_you": False}]
    board = {"top": places, "you": None}
    newcomer.page.route("**/leaderboard", lambda route: route.fulfill(json=board))
    newcomer.press("Leaderboard")
    expect(newcomer.page.get_by_role("cell", name=MARKUP)).to_be_visible()


def test_the_circle_the_trail_and_the_buttons(api, playable, volunteer):
    video = playable(ants=[{"name": name, "x": 40, "y": 80} for name in "ab"])
    volunteer.gets_task()
    volunteer.waits_for("ready")
    circle = volunteer.page.locator("circle.start").last
    assert [circle.get_attribute(name) for name in ("cx", "cy")] == ["40", "80"]
    volunteer.press("2\N{MULTIPLICATION SIGN}", "Start")
    volunteer.follows(PATH[:3])
    assert volunteer.page.locator("video").evaluate("video => video.playbackRate") == 2
    trail = volunteer.page.locator(".own-marks path").first.get_attribute("d")
    corners = [tuple(round(float(n)) for n in pair.split()) for pair in trail[1:].split("L")]
    assert corners == [(40, 80), *PATH[:3]]
    volunteer.press("Restart")
    volunteer.waits_for("ready", 0)
    volunteer.press("Redo", "Redo", "Undo")
    volunteer.follows([(20, 20)], 1)
    expect(volunteer.button("Redo")).to_be_disabled()
    volunteer.press("Quit", "Keep playing", "Quit", "Send my 2 clicks and quit")
    volunteer.sees("Thanks for your clicks!")
    assert list(map(clicks, plays(api, video))) == [[PATH[0], (20, 20)]]

    volunteer.gets_task("Next ant")
    volunteer.press("Quit", "Quit without sending")
    volunteer.sees("Nickname")
    wait_for(lambda: api.ok("GET", f"/videos/{video}/progress")["live_leases"] == 0)
    assert len(plays(api, video)) == 1


def test_reloads_and_a_dropped_connection_lose_nothing_and_store_once(api, playable, volunteer):
    video, page = playable(), volunteer.page
    page.route("**/video.mp4", lambda route: route.abort(), times=1)
    volunteer.gets_task()
    volunteer.sees("Trying again")
    volunteer.starts()
    volunteer.follows(PATH[:2])
    page.reload()
    volunteer.sees("Welcome back!")
    volunteer.starts()
    volunteer.follows(PATH[2:], 2)

    def lose_the_answer(route):
        assert route.fetch().status == 201
        route.abort()

    page.context.set_offline(True)
    volunteer.press("Finish")
    volunteer.sees("Your clicks are safe on this device")
    assert plays(api, video) == []
    page.route("**/trajectories", lose_the_answer)
    with page.expect_event("requestfailed", lambda _: plays(api, video)):
        page.context.set_offline(False)
    page.unroute_all(behavior="wait")
    page.reload()
    volunteer.sees("Trailblazer!")
    assert list(map(clicks, plays(api, video))) == [PATH]


def test_counting_survives_slips_and_a_reload(api, playable, volunteer):
    video, page = playable(ants=[]), volunteer.page
    page.goto(f"/play?video={video}")
    volunteer.gets_task(status=200)
    volunteer.waits_for("asking")
    for point in [*PATH[:3], PATH[0]]:  # the last takes the first mark off
        volunteer.point_at(*point)
    volunteer.picture.dblclick()
    volunteer.sees("3 ants")
    volunteer.press("Undo")
    page.reload()
    volunteer.press("That\u2019s all of them", "Send my count", "Play on")
    volunteer.sees("Waiting for more counters")
    (count,) = api.ok("GET", f"/videos/{video}/counts")["counts"]
    assert [(round(point["x"]), round(point["y"])) for point in count["points"]] == PATH[1:3]


def test_a_player_is_told_why_there_is_no_game(api, volunteer):
    page = volunteer.page
    refusal = {"status": 429, "headers": {"Retry-After": "60"}, "json": {"detail": "too many"}}
    page.route("**/players", lambda route: route.fulfill(**refusal), times=1)
    volunteer.press("Play")
    volunteer.sees("Whoa, slow down!")
    volunteer.press("Try now")
    volunteer.sees("No ants to follow right now")

    api.ok("DELETE", "/players/1")
    volunteer.press("Look again")
    volunteer.sees("start afresh")

    page.goto("/play?video=99")
    volunteer.press("Play")
    volunteer.sees("Check the link")

    api.ok("PATCH", "/players/2", {"banned": True})
    volunteer.press("Try other videos")
    volunteer.sees("The lab has blocked this player")
    volunteer.press("Home", "Someone else\u2019s turn?", "New player", "Play")
    volunteer.sees("No ants to follow right now")
