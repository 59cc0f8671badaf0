"""Setting a video up, what its summary warns of, and replacing its file."""

import io

import av
import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.pages.dashboard import steps
from tests.pages.dashboard.test_forms import error_beside
from tests.pages.dashboard.visitor import words
from tests.videos_made import ARENA, ant_at, ants_video, upload

SETUP = {"ant_length": "13", "first_frame": "0", "last_frame": "1000", "rate": "file"}
SETUP |= {"click_seconds": "1", "min_submissions": "2"}


@pytest.fixture(scope="module")
def clips(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clips")
    return {
        "first": ants_video(folder / "first day.mp4", blank=4),
        "copy": ants_video(folder / "copy.avi", blank=4, brightness=0.7, codec="mpeg4"),
        "other": ants_video(folder / "other.mp4", blank=4, seed=1),
    }


def test_a_time_lapse_is_set_up_on_its_picture_and_published(api, origin, open_page, clips):
    page = steps.log_in(open_page(f"{origin}/dashboard/new-video"), api.admin_key)
    video = steps.upload(api, page, clips["first"])
    expect(page.locator(".stages canvas")).to_have_attribute("data-frame", "4")
    middle, half = ant_at(0, 4), np.array([6.5, 0])
    steps.measure_ant(page, middle - half, middle + half, ARENA)
    steps.measure_ruler(page, (20, 170), (220, 170), 50, ARENA)
    steps.confirm_rate(page, 2)
    page.get_by_label("Seconds between clicks").fill("5")
    expect(page.locator("#cost")).to_contain_text("each ant takes 15 clicks")
    for frame in (10, 20, 30, 40, 46):
        steps.press(page, "Next step")
        expect(page.locator(".stages canvas")).to_have_attribute("data-frame", str(frame))
    steps.press(page, "Save, and go on to publish")

    expect(page.locator("#access")).to_contain_text("Each ant then takes 15 clicks")
    saved = api.ok("GET", f"/videos/{video}")
    assert (saved["ant_length"], saved["pixels_per_mm"]) == pytest.approx((13, 4), rel=0.03)
    expected = {"name": "first day", "access": "closed", "assigned_only": True, "fps": 25}
    expected |= {"capture_fps": 2, "frame_step": 10, "first_frame": 4, "last_frame": 46}
    assert {name: saved[name] for name in expected} == expected

    api.ok("POST", f"/videos/{video}/ants", {"ants": [{"name": "a", "x": 9, "y": 9}]})
    steps.follow(page, "Files")
    page.get_by_label("Video file").set_input_files(clips["other"])
    questions = []
    page.once("dialog", lambda dialog: (questions.append(dialog.message), dialog.dismiss()))
    steps.press(page, "Upload")
    assert "has 1 ant?" in questions[0]
    page.reload()
    assert api.ok("GET", f"/videos/{video}/media")["state"] == "ready"


@pytest.mark.parametrize(
    ("changes", "field", "cause"),
    [
        ({"ant_length": ""}, "ant_length", "Fill this in"),
        ({"rate": "other", "capture_fps": ""}, "capture_fps", "Fill this in"),
        ({"last_frame": "1001"}, "last_frame", "outside the video"),
        ({"first_frame": "5"}, "first_frame", "starts in frame 0"),
    ],
)
def test_a_bad_setup_is_refused_beside_its_field(api, admin, changes, field, cause):
    video = api.video()
    page = admin.send("/videos/1/setup", "/videos/1/setup", form="setup", **SETUP | changes)
    assert cause in error_beside(page, field)
    assert api.ok("GET", f"/videos/{video}")["ant_length"] == 60


def test_counting_uses_the_parts_first_frame_and_the_summary_warns_of_a_blank_one(
    api, admin, clips
):
    video = api.ok("POST", "/videos", {"name": "by a program"})["id"]
    assert upload(api, video, clips["first"])["measures"]["clear_frames"] == [4, 46]
    assert api.ok("GET", f"/videos/{video}")["first_frame"] is None
    assert "begins with 4 blank frames" in admin.read(f"/videos/{video}")
    player, clicks = api.player(), {"points": [{"x": 20, "y": 20}]}
    api.ok("POST", f"/videos/{video}/counts", clicks, secret=player)

    api.ok("PATCH", f"/videos/{video}", {"first_frame": 30})

    assert "blank" not in admin.read(f"/videos/{video}")
    assert api.ok("GET", f"/videos/{video}/counts")["counts"] == []
    url = api.ok("POST", "/counting-tasks", {}, secret=player)["still_url"]
    still = np.asarray(Image.open(io.BytesIO(api.client.get(url).content)), float)
    with av.open(clips["first"]) as file:
        errors = [np.square(f.to_ndarray(format="rgb24") - still).sum() for f in file.decode()]
    assert np.argmin(errors) == 30
    assert api.client.get(url.replace("=30", "=47")).status_code == 404
    api.ok("POST", f"/videos/{video}/counts", clicks, secret=player)
    assert api.ok("POST", f"/videos/{video}/counts/close")[0]["frame"] == 30


def test_the_summary_warns_until_the_ant_length_fits_the_clicks(api, admin):
    video, random = api.video(frame_step=25), np.random.default_rng(0)
    for _ in range(3):
        places = random.normal(100, 0.05 * 13, (41, 2)).tolist()
        api.play(video, "a", [{"frame": 25 * n, "x": x, "y": y} for n, (x, y) in enumerate(places)])
    assert "The ant length is 60 pixels, but players' clicks" in admin.read(f"/videos/{video}")
    api.ok("PATCH", f"/videos/{video}", {"ant_length": 13})
    assert "The ant length is" not in admin.read(f"/videos/{video}")


@pytest.fixture
def finished(api, clips):
    """A video with a file, a count, an ant, a play and a version."""
    video = api.ok("POST", "/videos", {"name": "nest", "min_submissions": 1, "frame_step": 20})[
        "id"
    ]
    upload(api, video, clips["first"])
    api.ok("POST", f"/videos/{video}/counts", {"points": [{"x": 9, "y": 9}]}, secret=api.player())
    api.play(video, "1", [{"frame": frame, "x": 9, "y": 9} for frame in (0, 20, 40)])
    api.recompute(video)
    return video


def actions(api):
    return [entry["action"] for entry in reversed(api.ok("GET", "/audit")["items"])]


def test_other_footage_is_held_until_the_admin_has_chosen(api, admin, clips, finished):
    path = f"/videos/{finished}"
    assert "has 1 ant, 1 count, 1 play and 1 version" in admin.read(f"{path}/files")
    same = upload(api, finished, clips["copy"])
    assert same["state"] == "ready"

    held = upload(api, finished, clips["other"])

    assert (held["state"], held["can_accept"]) == ("failed", True)
    assert held["playback"] == same["playback"]
    assert "its pictures are not those of the file in use" in admin.read(path)
    admin.send(f"{path}/discard-media")
    assert api.ok("GET", f"{path}/media") == same
    upload(api, finished, clips["other"])
    assert "begins with 4 blank frames" in words(admin.send(f"{path}/move-media"))
    assert api.ok("GET", f"{path}/media") == same
    assert not api.consensus(finished)["stale"]
    new = api.ok("GET", f"/videos/{finished + 1}")
    assert (new["access"], new["ants"], new["frame_count"]) == ("closed", [], 47)
    assert actions(api) == ["uploaded", "uploaded", "discarded", "uploaded", "moved"]


def test_a_damaged_copy_can_be_replaced(api, clips, finished, settings):
    (copy,) = settings.media_dir.glob("*/video.mp4")
    copy.write_bytes(copy.read_bytes()[:1500])
    assert upload(api, finished, clips["first"])["can_accept"]


def test_accepting_other_footage_drops_the_counts_and_leaves_a_warning(api, admin, clips, finished):
    upload(api, finished, clips["other"])
    assert api.ok("POST", f"/videos/{finished}/media/accept")["state"] == "ready"
    assert api.ok("GET", f"/videos/{finished}/counts")["counts"] == []
    assert api.consensus(finished)["stale"]
    assert "differs from the one before" in admin.read(f"/videos/{finished}")
    assert actions(api) == ["uploaded", "accepted"]


def test_the_outline_and_the_computers_following_are_kept_until_changed(api, admin):
    video, corners = api.video(), [[1, 2], [300, 2], [1, 400]]

    def send(**fields):
        return admin.send("/videos/1/setup", "/videos/1/setup", form="setup", **SETUP | fields)

    assert "needs 3 to 200 corners" in words(send(outline=str(corners[:2])))
    assert f'value="{corners}"' in send(outline=str(corners), auto_track="true").text.replace(
        ".0", ""
    )
    saved = api.ok("GET", f"/videos/{video}")
    assert (saved["auto_track"], saved["outline"]) == (True, corners)
    send(outline="")
    saved = api.ok("GET", f"/videos/{video}")
    assert (saved["auto_track"], saved["outline"]) == (False, None)
