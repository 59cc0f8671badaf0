"""More players than work: idle leases, waiting newcomers, and many videos."""

from concurrent.futures import ThreadPoolExecutor

from sqlalchemy import func, select, update

from app.limits import MAX_LIVE_LEASES
from app.services.campaigns.assignments import leasing
from app.services.videos.catalog import get_video
from app.storage.tables.campaigns import Assignment
from app.storage.tables.videos import Video
from tests.services.campaigns.assignments.asking import (
    ONE_ANT,
    answer,
    ask,
    let_seconds_pass,
    progress,
)


def row_of_ants(count):
    return [{"name": str(n), "x": 90 * (n % 10), "y": 90 * (n // 10)} for n in range(count)]


def wait_asked_of(api, player, video=None):
    response = api.call("POST", "/assignments", {"video": video}, secret=player)
    assert response.status_code == 204
    return int(response.headers.get("Retry-After", 0))


def test_guests_who_take_every_lease_and_idle_hold_up_a_class_for_seconds(api):
    video = api.video(ants=row_of_ants(10), min_submissions=3)
    for guest in [api.player() for _ in range(6)]:
        assert all(ask(api, video, guest) for _ in range(MAX_LIVE_LEASES))
    with api.database.transaction() as session:  # however long that took
        session.execute(update(Assignment).values(created_at=func.now()))
    pupil = api.player()
    wait = wait_asked_of(api, pupil)
    assert 1 <= wait <= 12
    let_seconds_pass(api, wait)
    assert ask(api, player=pupil)
    assert all(ask(api, wanted) for wanted in [video, None] * 4)

    api.ok("POST", "/bans", {"video": video})
    assert progress(api, video)["live_leases"] == 0


def test_an_idle_lease_is_offered_last_and_its_answer_is_still_kept(api):
    video = api.video(min_submissions=1, assigned_only=True)
    slow = ask(api, video)
    let_seconds_pass(api, 61)
    assert [ask(api, video)["ant"] for _ in range(2)] == ["b", slow["ant"]]
    assert 50 < wait_asked_of(api, api.player()) <= 60
    answer(api, slow)


def test_a_player_who_has_answered_holds_a_lease_for_twice_its_playing_time(api):
    video = api.video(min_submissions=1, adaptive=False)
    first = ask(api, video)
    answer(api, first)
    api.recompute(video)
    assert ask(api, video, first["player"])
    let_seconds_pass(api, 61)  # of 2 x 11 clicks x 4.3 s
    assert ask(api, video) is None
    let_seconds_pass(api, 35)
    assert ask(api, video)


def test_a_player_who_could_not_take_the_leased_work_is_not_told_to_wait(api):
    video = api.video(ants=ONE_ANT)
    assert wait_asked_of(api, ask(api, video)["player"]) == 0


def test_full_videos_are_passed_over_until_work_comes_back(api, monkeypatch):
    videos = [api.video(ants=ONE_ANT, min_submissions=1) for _ in range(8)]
    tasks = [ask(api) for _ in range(6)]
    assert [task["video"] for task in tasks] == videos[:6]
    looked_at, current_state = [], leasing.current_state
    monkeypatch.setattr(
        leasing, "current_state", lambda s, v: looked_at.append(v.id) or current_state(s, v)
    )
    assert ask(api)["video"] == videos[6]
    api.ok("DELETE", f"/assignments/{tasks[2]['id']}", secret=tasks[2]["player"])
    assert [ask(api)["video"] for _ in range(2)] == [videos[2], videos[7]]
    assert looked_at == [videos[6], videos[2], videos[7]]
    assert wait_asked_of(api, api.player()) > 0
    assert len(looked_at) == 3 + 3


def test_one_request_does_not_look_at_every_full_video_that_is_not_marked(api):
    videos = [api.video(ants=ONE_ANT, min_submissions=1) for _ in range(8)]
    for _ in range(7):
        ask(api)
    with api.database.transaction() as session:
        session.execute(update(Video).values(full_until=None))

    assert ask(api)["video"] == videos[7]

    with api.database.transaction() as session:
        unseen = select(Video.id).filter_by(full_until=None).order_by(Video.id)
        assert session.scalars(unseen).all() == videos[5:7]


def test_a_request_takes_another_video_rather_than_wait_for_a_lock(api):
    oldest, newer = api.video(), api.video()
    with ThreadPoolExecutor(1) as pool:
        with api.database.transaction() as session:
            get_video(session, oldest, lock=True)
            assert pool.submit(ask, api).result(timeout=30)["video"] == newer
            named = pool.submit(ask, api, oldest)
        assert named.result()["video"] == oldest
