import pytest

from tests.api_client import fields

PIN = {"ant": "a", "frame": 500, "x": 210, "y": 104}


def test_a_pin_is_recorded_in_the_next_version_and_can_be_removed(api):
    video = api.solved_video()
    api.ok("POST", f"/videos/{video}/pins", {**PIN, "x": 1})
    pin = api.ok("POST", f"/videos/{video}/pins", PIN)
    assert api.ok("GET", f"/videos/{video}/pins") == [{**PIN, "id": pin["id"]}]
    api.recompute(video)
    assert api.consensus(video)["parameters"]["pins"] == [PIN]
    api.ok("DELETE", f"/videos/{video}/pins/{pin['id']}")
    api.recompute(video)
    assert api.consensus(video)["parameters"]["pins"] == []


@pytest.mark.parametrize("change", [{"ant": "zed"}, {"frame": 550}, {"frame": 1100}, {"x": 961}])
def test_a_bad_pin_is_refused_by_field(api, change):
    assert fields(api.call("POST", f"/videos/{api.video()}/pins", PIN | change)) == list(change)


def test_a_pin_is_removed_only_through_its_own_video(api):
    pin = api.ok("POST", f"/videos/{api.video()}/pins", PIN)
    assert fields(api.call("DELETE", f"/videos/{api.video()}/pins/{pin['id']}"), 404) == ["pin_id"]
