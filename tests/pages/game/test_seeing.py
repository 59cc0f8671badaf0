"""What helps a player to see the ant, and what happens when no picture comes, in real Chromium."""

import numpy as np
import pytest
from playwright.sync_api import Route, expect

from tests.pages.game.volunteer import plays
from tests.videos_made import read_number

SMALL = {"viewport": {"width": 640, "height": 600}}
# As reported of iOS: a video gets no further than its metadata until it is told to play. With
# `NEEDS_CLICK`, as when it saves power, it plays only when the player has just pressed a button.
LIKE_IOS = """
const media = HTMLMediaElement.prototype, play = media.play;
const state = Object.getOwnPropertyDescriptor(media, "readyState").get;
Object.defineProperty(media, "readyState", {
  get() { return Math.min(state.call(this), this.hasPlayed ? 4 : 1); },
});
media.play = function () {
  this.hasPlayed ||= !NEEDS_CLICK || window.event?.type === "click";
  return this.hasPlayed ? play.call(this) : Promise.reject(new Error("not allowed"));
};
"""


@pytest.fixture
def volunteer(visit, origin):
    return visit(f"{origin}/play", **SMALL)


def test_light_half_speed_and_an_ant_that_leaves(api, playable, volunteer):
    video, page = playable(), volunteer.page
    volunteer.gets_task()
    volunteer.waits_for("ready")

    def red():
        picture = volunteer.looks()
        return picture[len(picture) * 6 // 10, 30, 0]

    assert red() == pytest.approx(200, abs=8)
    for key in ["b", *["ArrowLeft"] * 5]:
        page.keyboard.press(key)
    assert red() == pytest.approx(100, abs=8)
    page.get_by_label("Contrast", exact=True).fill("3")
    page.reload()
    volunteer.waits_for("ready")
    assert red() == pytest.approx(45, abs=20)
    volunteer.press(
        "Light", "Reset", "Light", "\N{VULGAR FRACTION ONE HALF}\N{MULTIPLICATION SIGN}"
    )
    assert red() == pytest.approx(200, abs=8)

    volunteer.starts()
    volunteer.waits_for("asking", 0)
    assert page.locator("video").evaluate("video => video.playbackRate") == 0.5
    volunteer.press("It left the picture")
    volunteer.waits_for("finished", 4)
    volunteer.press("Undo")
    volunteer.follows([(50, 70)])
    volunteer.press("It left the picture", "Undo")
    volunteer.waits_for("asking", 1)
    volunteer.press("Redo", "Finish")
    volunteer.sees("Trailblazer!")
    (play,) = plays(api, video)
    assert play[1] == pytest.approx((5, 50, 70), abs=0.5)
    assert play[2:] == [(frame, None, None) for frame in (10, 15, 20)]


def test_no_mark_covers_the_ant_at_its_start_or_at_rest(playable, volunteer):
    playable(ant_length=13)
    volunteer.gets_task()

    def is_covered():
        x, y = map(round, volunteer.on_screen(40, 80))
        reach = round(volunteer.on_screen(40 + 13 / 4, 80)[0]) - x
        ant = np.s_[y - reach : y + reach, x - reach : x + reach]
        marked = volunteer.looks(whole_window=True, with_marks=True)
        return (marked[ant] != volunteer.looks(whole_window=True)[ant]).any()

    volunteer.waits_for("ready")
    assert not is_covered()
    volunteer.starts()
    volunteer.follows([(60, 70), (40, 80)])
    volunteer.waits_for("asking", 2)
    assert not is_covered()


@pytest.mark.parametrize("needs_click", [False, True])
def test_a_video_that_loads_only_when_played_starts_on_its_frame(playable, volunteer, needs_click):
    playable(ants=[{"name": "a", "frame": 5, "x": 40, "y": 80}])
    volunteer.page.evaluate(f"() => {{ const NEEDS_CLICK = {int(needs_click)}; {LIKE_IOS} }}")
    volunteer.gets_task()
    if needs_click:
        volunteer.press("Load it again")
    volunteer.waits_for("ready")

    assert read_number(volunteer.looks()) == 5
    expect(volunteer.page.locator(".trouble")).to_be_hidden()


@pytest.mark.parametrize("is_counting", [False, True])
def test_a_picture_that_never_comes_is_asked_for_again(playable, volunteer, is_counting):
    playable(**({"ants": []} if is_counting else {}))
    page = volunteer.page
    page.clock.install()
    unanswered = []
    # Taking the route away would also let the held requests through, with no second try.
    page.route("**/*.{mp4,jpg}*", lambda route: on_request(route))
    on_request = unanswered.append
    volunteer.gets_task(status=200 if is_counting else 201)
    volunteer.waits_for("loading")
    page.clock.fast_forward(7000)
    volunteer.sees("The picture hasn\u2019t come yet")
    assert unanswered
    on_request = Route.continue_
    if is_counting:
        volunteer.press("Load it again")
    else:
        page.clock.fast_forward(21_000)

    volunteer.waits_for("asking" if is_counting else "ready")


def test_a_waiting_player_asks_again_when_told_to(playable, volunteer):
    playable()
    page, asked = volunteer.page, []
    page.clock.install()
    page.on("request", lambda request: asked.append(request.url.rpartition("/")[2]))
    later = {"status": 204, "headers": {"Retry-After": "300"}}
    page.route("**/assignments", lambda route: route.fulfill(**later), times=1)
    volunteer.press("Play")
    volunteer.sees("look again in 300 seconds")
    page.clock.fast_forward(200_000)
    volunteer.sees("look again in 300 seconds")
    assert asked.count("assignments") == 1
    page.clock.fast_forward(101_000)
    volunteer.waits_for("ready")

    volunteer.press("Quit", "Quit without sending", "What we store")
    volunteer.sees("tell the lab that you are player 1")
