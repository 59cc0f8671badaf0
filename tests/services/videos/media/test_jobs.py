"""Transcoding survives lost jobs, jobs that come twice, and workers that die."""

import os
from datetime import timedelta

import pytest
from sqlalchemy import update

from app.services.videos.media import conversion
from app.services.videos.media.sweep import sweep_media
from app.storage.database import Database, try_lock
from app.storage.tables.media import Media
from tests.videos_made import numbered_video, transcode, upload


@pytest.fixture
def clip(tmp_path):
    return numbered_video(tmp_path / "clip.mp4", 3)


@pytest.fixture
def video(api, clip):
    video = api.ok("POST", "/videos", {"name": "new"})["id"]
    api.ok("PUT", f"/videos/{video}/media", content=clip.read_bytes())
    return video


def sweep_after(settings, **time):
    """The ids of the uploads that a sweep sends, that much later."""
    jobs, shift = [], timedelta(**time)
    database = Database(settings.database_url, jobs.append)
    earlier = {"touched_at": Media.touched_at - shift, "discard_at": Media.discard_at - shift}
    with database.transaction() as session:
        session.execute(update(Media).values(earlier))
        sweep_media(session, settings.media_dir)
    database.close()
    return [job.row_id for job in jobs]


def test_a_lost_job_is_sent_again_and_a_second_does_nothing(api, database, settings, video):
    assert sweep_after(settings, minutes=1) == [1]
    with try_lock(database, -1):
        assert transcode(api, video)["state"] == "queued"

    ready = transcode(api, video)

    assert ready["state"] == "ready"
    assert transcode(api, video) == ready
    assert sweep_after(settings, minutes=1) == []


def test_a_file_that_kills_its_worker_is_given_up(api, settings, video, monkeypatch):
    def die(*arguments):
        raise SystemExit

    monkeypatch.setattr(conversion, "transcode", die)
    for _ in range(conversion.MAX_ATTEMPTS):
        with pytest.raises(SystemExit):
            transcode(api, video)
        assert sweep_after(settings, minutes=1) == [1]

    media = transcode(api, video)

    assert (media["state"], "worker stopped" in media["error"]) == ("failed", True)
    assert sweep_after(settings, minutes=1) == []


def test_a_passing_fault_is_shown_and_tried_again(api, settings, video):
    original = next(settings.media_dir.glob("*/original"))
    away = original.rename(original.with_name("away"))
    media = transcode(api, video)
    assert (media["state"], "No such file" in media["error"]) == ("queued", True)

    away.rename(original)
    media = transcode(api, video)

    assert (media["state"], media["error"]) == ("ready", None)


def test_replaced_files_go_once_no_player_can_need_them(api, client, settings, video, clip):
    old = upload(api, video, clip)["playback"]["url"]
    new = upload(api, video, clip)["playback"]["url"]
    abandoned = settings.media_dir / "drafts" / "killed.part"
    abandoned.touch()
    os.utime(abandoned, (0, 0))

    sweep_after(settings, hours=1)
    assert len(list(settings.media_dir.glob("*/original"))) == 2
    assert (client.get(old).status_code, abandoned.exists()) == (200, False)

    sweep_after(settings, days=1)
    assert (client.get(old).status_code, client.get(new).status_code) == (404, 200)
