import pytest

from app.services.results.schemas import ConsensusOut
from tests.api_client import fields, walk


def track(result, ant):
    return next(track["points"] for track in result["tracks"] if track["ant"] == ant)


def test_there_is_no_consensus_before_the_first_run(api):
    response = api.call("GET", f"/videos/{api.video()}/consensus")
    assert fields(response, 404) == ["video_id"]
    assert "no consensus yet" in response.json()["detail"]


def test_a_result_states_what_it_is_and_matches_its_schema(api):
    video = api.solved_video()
    result = api.ok("GET", f"/videos/{video}/consensus", secret=api.researcher())
    ConsensusOut.model_validate(result, by_name=True, extra="forbid")
    assert (result["version"], result["method"], result["trajectory_count"]) == (1, "flow", 4)
    facts = result["video"]
    assert (facts["width"], facts["height"], facts["fps"]) == (960, 540, 30)
    assert (facts["origin"], facts["units"]) == ("top-left", "pixels")
    last = track(result, "b")[-1]
    assert (last["frame"], last["support"]) == (1000, 2)
    assert (last["x"], last["y"]) == pytest.approx((300, 400), abs=3)


def test_clicks_between_steps_are_interpolated_and_the_unseen_is_null(api):
    video = api.video(min_submissions=1, method="median")
    hidden = {"frame": 450, "x": None, "y": None}
    api.play(video, "a", [*walk(frames=[150, 250, 350]), hidden])
    api.recompute(video)
    points = track(api.consensus(video), "a")
    assert [point["x"] for point in points[:5]] == [None, None, 140, 160, None]
    assert points[4] == {
        "frame": 400,
        "x": None,
        "y": None,
        "confidence": None,
        "support": 0,
        "time_s": 13.333333,
    }


def test_one_players_repeats_are_one_voice(api):
    video, keen = api.video(method="mean"), api.player()
    for _ in range(3):
        api.play(video, "a", walk(offset=10), player=keen)
    api.play(video, "a", walk(offset=0))
    api.recompute(video)
    point = track(api.consensus(video), "a")[5]
    assert (point["y"], point["support"]) == (105, 2)


def test_an_old_version_stays_as_it_was(api):
    video = api.solved_video()
    first = api.consensus(video)
    play = api.play(video, "a", walk(offset=9))
    api.ok("PATCH", f"/videos/{video}", {"frame_step": 50})
    api.recompute(video)
    assert api.consensus(video, version=1) == first
    assert [v["version"] for v in api.ok("GET", f"/videos/{video}/versions")["items"]] == [2, 1]
    record = api.ok("GET", f"/videos/{video}/versions/2")
    assert (record["trajectory_ids"][-1], record["parameters"]["seed"]) == (play, 0)
    assert record["seconds"] > 0
    assert fields(api.call("GET", f"/videos/{video}/consensus?version=3"), 404) == ["version"]


def test_the_etag_changes_with_the_version_and_with_staleness(api):
    video = api.solved_video()

    def fetch(etag=""):
        return api.call("GET", f"/videos/{video}/consensus", headers={"If-None-Match": etag})

    first = fetch().headers["etag"]
    assert (fetch(first).status_code, fetch(first).content) == (304, b"")
    api.play(video)
    stale = fetch(first)
    api.recompute(video)
    assert stale.json()["stale"]
    assert fetch(stale.headers["etag"]).json()["version"] == 2
