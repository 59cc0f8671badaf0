"""Uploading, as an admin does it, and watching, as a browser does."""

import io
import shutil

import pytest
from PIL import Image

from app.limits import MAX_UPLOAD_BYTES
from app.services.videos.media.uploads import frame_times
from tests.api_client import bearer, fields
from tests.videos_made import (
    ants_video,
    numbered_video,
    read_number,
    transcode,
    upload,
    variable_times,
)

MEASURES = {"width": 192, "height": 108, "fps": 29.97, "frame_count": 11}
ANT = {"name": "a", "x": 10, "y": 10}


@pytest.fixture(scope="module")
def clip(tmp_path_factory):
    return numbered_video(tmp_path_factory.mktemp("clip") / "clip.mp4", 11)


def stored_files(settings):
    return sorted(path.name for path in settings.media_dir.rglob("*") if path.is_file())


def test_an_upload_fills_in_the_video_and_can_be_watched(api, client, database, tmp_path):
    times = variable_times(11)
    source = numbered_video(tmp_path / "clip.mov", 11, times=times)
    video = api.ok("POST", "/videos", {"name": "new"})["id"]
    assert api.call("GET", f"/videos/{video}/media").status_code == 404

    queued = api.ok("PUT", f"/videos/{video}/media", content=source.read_bytes())
    assert (queued["state"], queued["playback"]) == ("queued", None)
    media = transcode(api, video)

    assert (media["state"], media["progress"], media["warnings"]) == ("ready", 1, [])
    measured = api.ok("GET", f"/videos/{video}")
    assert (measured["width"], measured["height"], measured["frame_count"]) == (192, 108, 11)
    with database.transaction() as session:
        assert frame_times(session, video) == pytest.approx(times)
    url = media["playback"]["url"]
    whole, part = client.get(url), client.get(url, headers={"Range": "bytes=100-199"})
    assert (part.status_code, part.content) == (206, whole.content[100:200])
    assert whole.content.index(b"moov") < whole.content.index(b"mdat")
    assert (
        read_number(Image.open(io.BytesIO(client.get(media["playback"]["still_url"]).content))) == 0
    )
    assert client.get(url.replace("video.mp4", "original")).status_code == 422
    assert client.get(f"/api/v1/media/{'0' * 32}/video.mp4").status_code == 404


def test_a_guest_can_have_only_the_counted_frame_decoded(api, client, clip):
    video = api.video(**MEASURES, ants=[], first_frame=4)
    counted = upload(api, video, clip)["playback"]["still_url"]
    other = counted.replace("frame=4", "frame=5")

    assert read_number(Image.open(io.BytesIO(client.get(counted).content))) == 4
    assert client.get(other).status_code == 404
    assert client.get(other, headers=bearer(api.player())).status_code == 404
    still = client.get(other, headers=bearer(api.researcher())).content
    assert read_number(Image.open(io.BytesIO(still))) == 5


def test_a_form_gives_its_file(api, clip, settings):
    video = api.video(**MEASURES, ants=[ANT])
    path, form = f"/videos/{video}/media", {"file": ("clip.mp4", clip.read_bytes())}

    api.ok("PUT", path, data={"note": "first"}, files=form)

    assert next(settings.media_dir.glob("*/original")).read_bytes() == clip.read_bytes()
    assert transcode(api, video)["warnings"] == []
    for kind in ("multipart/form-data", "multipart/form-data; boundary=b"):
        assert fields(api.call("PUT", path, content=b"x", headers={"Content-Type": kind})) == [
            "body"
        ]


def test_a_refused_upload_leaves_nothing(api, settings, monkeypatch):
    path = f"/videos/{api.video()}/media"

    assert fields(api.call("PUT", path, content=b"")) == ["body"]
    assert fields(api.call("PUT", "/videos/99/media", content=b"x"), 404) == ["video_id"]
    huge = {"Content-Length": str(MAX_UPLOAD_BYTES + 1)}
    assert fields(api.call("PUT", path, content=b"x", headers=huge), 413) == ["body"]
    full = shutil.disk_usage(settings.data_dir)._replace(free=0)
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: full)
    response = api.call("PUT", path, content=b"x")
    assert (response.status_code, "disk is full" in response.text) == (503, True)
    assert stored_files(settings) == []
    assert api.call("GET", path).status_code == 404


def test_a_broken_file_leaves_the_earlier_one_in_play(api, clip, settings):
    video = api.video(**MEASURES, ants=[ANT])
    first = upload(api, video, clip)

    api.ok("PUT", f"/videos/{video}/media", content=clip.read_bytes()[:900])
    broken = transcode(api, video)

    assert (broken["state"], broken["can_accept"]) == ("failed", False)
    assert "cut off" in broken["error"]
    assert broken["playback"] == first["playback"]
    assert api.call("POST", f"/videos/{video}/media/accept").status_code == 409
    assert stored_files(settings) == ["original", "original", "still.jpg", "video.mp4"]


def test_a_wrong_file_that_nobody_worked_on_is_replaced_at_once(api, tmp_path):
    video = api.video(width=320, height=180, fps=25, frame_count=11, ants=[ANT])
    wrong = upload(api, video, ants_video(tmp_path / "wrong.mp4", 11))

    right = upload(api, video, ants_video(tmp_path / "right.mp4", 11, seed=1))

    assert (right["state"], right["playback"] != wrong["playback"]) == ("ready", True)
    assert "replaced other footage" in right["warnings"][-1]


def test_wrong_measures_that_nothing_rests_on_are_corrected(api, clip):
    video = api.video(**MEASURES | {"frame_count": 500, "fps": 25}, ants=[ANT])

    media = upload(api, video, clip)

    assert media["state"] == "ready"
    assert "11 frames, but the video was given 500" in media["warnings"][0]
    assert "29.97 fps, but the video was given 25" in media["warnings"][1]
    assert api.ok("GET", f"/videos/{video}")["frame_count"] == 11


@pytest.mark.parametrize(("x", "status", "width"), [(190, 200, 192), (200, 409, 960)])
def test_plays_on_other_measures_need_an_admins_word(api, clip, x, status, width):
    video = api.video(ants=[ANT])
    api.play(video, "a", [{"frame": 0, "x": 10, "y": 10}, {"frame": 10, "x": x, "y": 10}])

    media = upload(api, video, clip)

    assert (media["state"], media["can_accept"], media["playback"]) == ("failed", True, None)
    assert "192x108 pixels, but the video was given 960x540" in media["error"]
    assert api.ok("GET", f"/videos/{video}")["width"] == 960
    assert api.call("POST", f"/videos/{video}/media/accept").status_code == status
    assert api.ok("GET", f"/videos/{video}")["width"] == width
    assert api.ok("GET", f"/videos/{video}/trajectories")["total"] == 1
