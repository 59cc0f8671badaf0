"""`angryants upload`, against the app served on a port."""

import pytest
from click.testing import CliRunner

from app.cli.main import main
from tests.browser import origin  # noqa: F401
from tests.videos_made import ants_video, numbered_video, transcode, upload


@pytest.fixture
def run(api, origin):  # noqa: F811
    def run(*arguments):
        options = ["--url", origin, "--key", api.admin_key]
        return CliRunner().invoke(main, ["upload", *options, *map(str, arguments)])

    return run


def videos(api):
    return {video["name"]: video for video in api.ok("GET", "/videos")["items"]}


def test_files_are_sent_once_and_set_up_like_another_video(api, run, tmp_path, monkeypatch):
    settings = {"ant_length": 13, "frame_step": 5, "pixels_per_mm": 4, "capture_fps": 2}
    model = api.ok("POST", "/videos", {"name": "model", "first_frame": 1, **settings})["id"]
    upload(api, model, ants_video(tmp_path / "model.mp4", 6))
    files = ants_video(tmp_path / "day 1.mp4", 12, blank=3), numbered_video(tmp_path / "b.mp4", 3)
    arguments = *files, "--like", model, "--publish", "open"

    assert run(files[0], "--no-wait").exit_code == 0
    assert "video 2 is not set up yet" in run(files[1], "--like", 2).stderr
    first = run(*arguments, "--no-wait")
    assert (first.exit_code, first.stdout.count("queued")) == (0, 2), first.output
    assert "Sending b.mp4: 100%" in first.stderr
    assert {videos(api)[name]["access"] for name in ("day 1", "b")} == {"closed"}

    transcode(api, 2)
    monkeypatch.setattr("app.cli.video_files.sleep", lambda _: transcode(api, 3))
    second = run(*arguments)
    assert second.exit_code == 0, second.output
    assert "Sending" not in second.stderr
    assert "Converting b.mp4: 100%" in second.stderr
    alike, unlike = videos(api)["day 1"], videos(api)["b"]
    assert settings.items() <= alike.items()
    assert (alike["first_frame"], alike["last_frame"]) == (3, alike["frame_count"] - 1)
    assert (alike["access"], unlike["access"], unlike["last_frame"]) == ("open", "closed", None)
    assert "video 3: b: it is 192x108" in second.stdout

    api.ok("PATCH", "/videos/2", {"access": "closed"})
    assert "day 1: was there already" in run(*arguments).stdout
    assert (len(videos(api)), videos(api)["day 1"]["access"]) == (3, "closed")


def test_no_file_is_replaced_and_a_bad_one_stops_no_other(api, run, tmp_path):
    clip, empty, taken, good = (tmp_path / f"{name}.mp4" for name in ("a", "b", "colony", "d"))
    for path, content in ((clip, b"one"), (empty, b""), (taken, b"two"), (good, b"three")):
        path.write_bytes(content)
    api.video(name="colony")
    api.ok("POST", "/videos", {"name": "d"})  # as an upload that was cut off leaves it
    assert run(clip, "--no-wait").exit_code == 0
    clip.write_bytes(b"two")

    result = run(clip, empty, taken, good, "--no-wait")
    assert (result.exit_code, result.stdout) == (2, "video 2: d: queued\n")
    assert result.stderr.count("is not of this file") == 2
    assert "3 of 4 files failed" in result.stderr
    assert set(videos(api)) == {"colony", "a", "d"}

    (tmp_path / "a.avi").write_bytes(b"one")
    assert "would both be named 'a'" in run(clip, tmp_path / "a.avi").stderr
    assert "--publish needs --like" in run(clip, "--publish", "open").stderr
