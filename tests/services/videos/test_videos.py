import pytest

from tests.api_client import VIDEO, fields


def test_a_video_reads_back_as_it_was_created(api):
    stored = api.ok("GET", f"/videos/{api.video()}")
    assert [(ant["name"], ant["x"], ant["y"]) for ant in stored["ants"]] == [
        ("a", 100, 100),
        ("b", 100, 400),
    ]
    assert all(stored[name] == value for name, value in VIDEO.items() if name != "ants")
    assert stored["method"] == "flow"


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"width": 0}, "width"),
        ({"fps": None}, "fps"),
        ({"name": ""}, "name"),
        ({"method": "guess"}, "method"),
        ({"min_submission": 2}, "min_submission"),
        ({"frame_count": 99_000_000, "frame_step": 1}, "frame_step"),
        ({"ants": [{"name": "a", "x": 961, "y": 0}]}, "ants[0].x"),
        ({"ants": [{"name": "a", "x": 1, "y": 1, "frame": 1001}]}, "ants[0].frame"),
        ({"ants": [{"name": 7, "x": 1, "y": 1}, {"name": "7", "x": 2, "y": 2}]}, "ants[1].name"),
    ],
)
def test_a_bad_video_is_refused_by_field(api, changes, field):
    assert fields(api.call("POST", "/videos", {**VIDEO, **changes})) == [field]
    assert api.ok("GET", "/videos")["total"] == 0


def test_a_video_may_wait_for_its_upload_to_be_measured(api):
    assert api.ok("POST", "/videos", {"name": "later"})["width"] is None


def test_videos_are_listed_by_page_and_by_name(api):
    ids = [api.video(name=name) for name in ("x", "y", "x")]
    first = api.ok("GET", "/videos?name=x&limit=1")
    second = api.ok("GET", first["next"].removeprefix("/api/v1"))
    assert [item["id"] for item in first["items"] + second["items"]] == [ids[0], ids[2]]
    assert (second["total"], second["next"]) == (2, None)


def test_a_change_leaves_the_other_settings_alone(api):
    changed = api.ok("PATCH", f"/videos/{api.video()}", {"method": "mean"})
    assert (changed["method"], changed["frame_step"], changed["name"]) == ("mean", 100, "colony")


def test_an_unknown_video_is_404(api):
    assert fields(api.call("GET", "/videos/9"), 404) == ["video_id"]
