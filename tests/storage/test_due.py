from concurrent.futures import ThreadPoolExecutor

from tests.api_client import fields


def version_after_run(api, video):
    api.recompute(video)
    return api.call("GET", f"/videos/{video}/consensus").json().get("version")


def test_the_quota_counts_distinct_players_of_one_ant(api):
    video, player = api.video(), api.player()
    api.play(video, "a", player=player)
    api.play(video, "a", player=player)
    api.play(video, "b")
    assert version_after_run(api, video) is None
    api.play(video, "a")
    assert version_after_run(api, video) == 1
    result = api.consensus(video)
    assert result["trajectory_count"] == 4
    assert {t["ant"]: t["provisional"] for t in result["tracks"]} == {"a": False, "b": True}


def test_every_later_play_of_that_ant_is_due_but_a_retry_is_not(api):
    video, player = api.solved_video(), api.player()
    api.play(video, player=player, key="k")
    assert api.consensus(video)["stale"]
    assert version_after_run(api, video) == 2
    api.play(video, player=player, key="k")
    assert not api.consensus(video)["stale"]


def test_plays_that_meet_the_quota_together_do_not_miss_each_other(api):
    players = [api.player() for _ in range(4)]
    for _ in range(5):
        video = api.video(min_submissions=4, method="median")
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(lambda player, video=video: api.play(video, player=player), players))
        assert version_after_run(api, video) == 1


def test_lowering_the_quota_makes_a_video_due(api):
    video = api.video(min_submissions=3)
    api.play(video)
    api.ok("PATCH", f"/videos/{video}", {"min_submissions": 2})
    assert version_after_run(api, video) is None
    api.ok("PATCH", f"/videos/{video}", {"min_submissions": 1})
    assert version_after_run(api, video) == 1


def test_a_new_method_recomputes_and_a_new_name_does_not(api):
    video = api.solved_video()
    api.ok("PATCH", f"/videos/{video}", {"name": "renamed", "method": "flow"})
    assert version_after_run(api, video) == 1
    api.ok("PATCH", f"/videos/{video}", {"method": "mean"})
    assert version_after_run(api, video) == 2
    assert api.consensus(video)["method"] == "mean"


def test_an_admin_may_ask_for_a_run_short_of_the_quota(api):
    video = api.video()
    assert fields(api.call("POST", f"/videos/{video}/runs"), 409) == ["video_id"]
    api.play(video)
    assert api.call("POST", f"/videos/{video}/runs").status_code == 202
    assert version_after_run(api, video) == 1


def test_a_trial_leaves_the_current_version_alone(api):
    video = api.solved_video()
    api.ok("POST", f"/videos/{video}/runs", {"trial_method": "mean"})
    assert not api.consensus(video)["stale"]
    assert version_after_run(api, video) == 1
    trial = api.consensus(video, version=2)
    assert (trial["method"], trial["trial"]) == ("mean", True)
