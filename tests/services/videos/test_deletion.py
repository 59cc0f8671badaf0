"""Deleting a video leaves no row and no file, whatever is going on at that moment."""

import logging
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest
from sqlalchemy import text

from app.services.campaigns.scores import tallying
from app.services.results.exports import plays as play_exports
from app.services.results.runs import runner
from app.services.videos.catalog import add_ants
from app.services.videos.deletion import delete_rows
from app.services.videos.media import conversion, files
from app.services.videos.media.sweep import sweep_media
from app.services.videos.schemas import NewAnt
from app.storage.tables.videos import hold_video
from tests.api_client import bearer
from tests.browser import origin  # noqa: F401
from tests.pages.dashboard.conftest import apps, client  # noqa: F401
from tests.processes import wait_for
from tests.videos_made import numbered_video, upload

WAITING = text("SELECT count(*) FROM pg_locks WHERE NOT granted")
NOT_A_VIDEOS = {"alembic_version", "api_keys", "audit_entries", "players", "dashboard_sessions"}


def leftovers(database, media_dir):
    """The tables that still have rows, and all that is on disk."""
    with database.transaction() as session:
        names = session.scalars(text("SELECT tablename FROM pg_tables WHERE schemaname = 'public'"))
        tables = [
            n for n in set(names) - NOT_A_VIDEOS if session.execute(text(f"TABLE {n}")).first()
        ]
    return tables + [path for path in media_dir.rglob("*") if path.name != "drafts"]


@pytest.fixture
def assert_all_gone(database, settings, caplog):
    def check():
        assert leftovers(database, settings.media_dir) == []
        troubles = [
            r for r in caplog.records if r.name.startswith("app") and r.levelno > logging.INFO
        ]
        assert troubles == []

    return check


@pytest.fixture
def clip(tmp_path):
    return numbered_video(tmp_path / "clip.mp4", 3)


def delete_before(monkeypatch, module, name, api, video):
    """The video is deleted just as a job is about to call this function."""
    function = getattr(module, name)

    def late(*arguments, **options):
        monkeypatch.setattr(module, name, function)
        api.ok("DELETE", f"/videos/{video}")
        return function(*arguments, **options)

    monkeypatch.setattr(module, name, late)


def test_all_that_belongs_to_the_video_goes_and_nothing_else(api, clip, settings, assert_all_gone):
    small = {"width": 192, "height": 108, "frame_count": 3, "frame_step": 1, "min_submissions": 1}
    point = {"frame": 0, "x": 1, "y": 1}
    video = api.video(name="spoilt", ants=[{"name": "a", **point}], method="median", **small)
    api.play(video, "a", [point])
    api.recompute(video)
    at, pupil = f"/videos/{video}", api.player(invitation=api.invite(video)["code"])
    for _ in range(2):  # the first stays for a day as a replaced one
        assert upload(api, video, clip)["state"] == "ready"
    api.ok("PATCH", at, {"min_submissions": 3})
    imported = {"plays": [{"play": "1", "player": "Ada Lovelace", "ant": "a", "points": [point]}]}
    api.ok("POST", f"{at}/imports", imported)
    api.ok("POST", f"{at}/counts", {"points": [{"x": 1, "y": 1}]}, secret=pupil)
    api.ok("PUT", f"{at}/truth", content="ant,frame,x,y\na,0,1,1\n")
    api.ok("POST", f"{at}/pins", {"ant": "a", "frame": 0, "x": 1, "y": 1})
    api.lease(video, pupil)
    other = api.ok("POST", "/videos", {"name": "other"})["id"]
    kept = upload(api, other, clip)["playback"]["url"]

    assert api.call("DELETE", at).status_code == 204

    assert [api.call(method, at).status_code for method in ("GET", "DELETE")] == [404, 404]
    assert api.ok("GET", "/audit")["items"][0]["subject"] == "video 1, “spoilt”, with 2 plays"
    with api.database.transaction() as session:
        assert session.scalars(text("SELECT nickname FROM players")).all() == [None] * 2
    assert api.client.get(kept).status_code == 200
    assert len(list(settings.media_dir.glob("*/original"))) == 1
    api.ok("DELETE", f"/videos/{other}")
    assert_all_gone()


@pytest.mark.parametrize(
    ("module", "step"),
    [
        (conversion, "_make_files"),
        (conversion, "transcode"),
        (files, "keep"),
        (conversion, "_finish"),
    ],
)
def test_during_a_conversion(api, clip, settings, monkeypatch, assert_all_gone, module, step):
    video = api.ok("POST", "/videos", {"name": "new"})["id"]
    api.ok("PUT", f"/videos/{video}/media", content=clip.read_bytes())
    delete_before(monkeypatch, module, step, api, video)

    conversion.process_upload(api.database, settings.media_dir, 1)

    assert_all_gone()


def test_during_an_upload(api, clip, monkeypatch, assert_all_gone):
    video = api.ok("POST", "/videos", {"name": "new"})["id"]
    delete_before(monkeypatch, files, "keep", api, video)
    assert api.call("PUT", f"/videos/{video}/media", content=clip.read_bytes()).status_code == 404
    assert_all_gone()


@pytest.mark.parametrize("step", ["hold_video", "read_snapshot", "solve_with_spans"])
def test_during_a_run(api, monkeypatch, assert_all_gone, step):
    video = api.video(min_submissions=1, method="median")
    api.play(video)
    delete_before(monkeypatch, runner, step, api, video)
    api.recompute(video)
    assert_all_gone()


def test_during_a_tally(api, monkeypatch, assert_all_gone):
    video, player = api.video(), api.player()
    api.answer(api.lease(video, player), player)
    delete_before(monkeypatch, tallying, "lock_standings", api, video)
    with api.database.transaction() as session:
        tallying.tally_video(session, video)
    assert_all_gone()


def test_a_download_is_cut_off_and_never_silently_short(api, origin, monkeypatch, assert_all_gone):  # noqa: F811
    video = api.video()
    api.play(video)
    delete_before(monkeypatch, play_exports, "load_plays", api, video)
    with pytest.raises(httpx.RemoteProtocolError):
        url = f"{origin}/api/v1/videos/{video}/plays"
        httpx.get(url, headers=bearer(api.admin_key), trust_env=False, timeout=60)
    assert_all_gone()


def test_requests_that_wait_for_the_deletion_get_404(api, assert_all_gone):
    video, player = api.video(), api.player()
    play, code = api.play(video, player=player), api.invite(video)["code"]
    requests = [
        lambda: api.submit(video, player=player),
        lambda: api.call("POST", "/players", {"invitation": code}),
        lambda: api.call(
            "POST", f"/videos/{video}/counts", {"points": [{"x": 1, "y": 1}]}, secret=player
        ),
        lambda: api.call("PATCH", f"/trajectories/{play}", {"excluded": True}),
        lambda: api.call("PATCH", f"/videos/{video}", {"access": "closed"}),
        lambda: api.call("POST", f"/videos/{video}/runs", {}),
        lambda: api.call("DELETE", f"/videos/{video}"),
    ]
    with ThreadPoolExecutor(len(requests)) as threads:
        with api.database.transaction() as session:
            delete_rows(session, 1, video)
            sent = [threads.submit(request) for request in requests]
            wait_for(lambda: session.scalar(WAITING) == len(sent))
        assert [response.result().status_code for response in sent] == [404] * len(sent)
    assert_all_gone()


def test_a_job_that_holds_the_video_finishes_first(api, assert_all_gone):
    video = api.video()
    with ThreadPoolExecutor(1) as threads:
        with api.database.transaction() as session:
            hold_video(session, video)
            deletion = threads.submit(api.call, "DELETE", f"/videos/{video}")
            wait_for(lambda: session.scalar(WAITING))
            add_ants(session, video, [NewAnt(name="c", x=1, y=1)])
        assert deletion.result().status_code == 204
    assert_all_gone()


def test_the_sweep_removes_the_files_after_a_crash(api, clip, settings, assert_all_gone):
    video = api.ok("POST", "/videos", {"name": "new"})["id"]
    address = upload(api, video, clip)["playback"]["url"]
    (settings.media_dir / "drafts" / f"{address.split('/')[-2]}.killed.part").touch()

    with api.database.transaction() as session:
        delete_rows(session, 1, video)
    assert api.client.get(address, headers=bearer(api.admin_key)).status_code == 404
    with api.database.transaction() as session:
        sweep_media(session, settings.media_dir)

    assert_all_gone()
