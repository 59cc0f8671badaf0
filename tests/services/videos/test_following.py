"""The computer follows a video's ants in the service, and players get only what it leaves."""

import csv
import io
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from click.testing import CliRunner
from sqlalchemy import delete, func, select, update

from app.cli.main import main
from app.research.simulation.colony import first_sightings, generate_colony
from app.research.simulation.rendering import render_colony
from app.research.simulation.scene import CLUTTERED_NEST, Scene
from app.services.results.retention import prune_computer_tracks
from app.services.videos.following import job
from app.storage.database import Database
from app.storage.following import sweep_followings
from app.storage.jobs.names import FOLLOW
from app.storage.tables.following import Following, FollowingPart
from app.storage.tables.runs import Version
from app.storage.tables.videos import ReferenceTracks
from tests.api_client import fields
from tests.videos_made import follow_ants, upload

SCENE = Scene(
    ants=5, width=320, height=200, ant_length=20, frame_count=241, speed=2.5, resting=0, meetings=0
)
COLONY = generate_colony(SCENE, seed=1)
TRUTH = COLONY.tracks()
STARTS = [{"name": ant, "x": x, "y": y} for ant, _, x, y in first_sightings(TRUTH)]


@pytest.fixture(scope="module")
def film(tmp_path_factory):
    path = tmp_path_factory.mktemp("film") / "colony.mp4"
    render_colony(COLONY, path)
    return path


@pytest.fixture(autouse=True)
def short_parts(monkeypatch):
    monkeypatch.setattr(job, "PART_FRAMES", 80)


def new_video(api, film, ants=STARTS, **settings):
    measures = {name: getattr(SCENE, name) for name in ("width", "height", "fps", "frame_count")}
    settings = {"ant_length": 20, "frame_step": 40, "auto_track": True} | settings
    video = api.video(**measures, ants=ants, **settings)
    upload(api, video, film)
    return video


def following(api, video):
    return api.ok("GET", f"/videos/{video}/following")


def one_job(api):
    with api.database.transaction() as session:
        row_id = session.scalar(select(func.max(Following.id)))
    job.follow(api.database, api.client.app.state.settings.media_dir, row_id)


def column(document, *names):
    tracks = document["tracks"]
    return np.array([[[p[n] for n in names] for p in t["points"]] for t in tracks], float).squeeze()


def off_by(positions):
    """In ant lengths."""
    return np.linalg.norm(positions - TRUTH.positions[: len(positions)], axis=2) / SCENE.ant_length


def download(api, video, path="consensus", **params):
    response = api.call("GET", f"/videos/{video}/{path}", params=params)
    assert response.is_success, response.text
    return response.text


def ask(api, video):
    return api.call("POST", "/assignments", {"video": video}, secret=api.player())


def test_it_follows_part_by_part_and_players_wait_for_it(api, film):
    video = new_video(api, film)
    assert following(api, video)["state"] == "waiting"
    one_job(api)
    status = following(api, video)
    assert (status["state"], status["parts_done"], status["parts"]) == ("following", 1, 3)
    assert status["share_done"] == pytest.approx(1 / 3)
    waiting = ask(api, video)
    assert (waiting.status_code, waiting.headers["retry-after"]) == (204, "10")
    assert api.ok("GET", f"/videos/{video}/lobby", secret=api.player())["state"] == "preparing"
    one_job(api), one_job(api)
    assert following(api, video)["state"] == "done"
    assert api.ok("GET", f"/videos/{video}/progress")["reason"] == "following"  # until a version

    api.recompute(video)
    result = api.consensus(video, every_frame=True)
    assert (result["trajectory_count"], result["stale"]) == (0, False)
    assert off_by(column(result, "x", "y")).max() < 0.25
    assert {p["source"] for t in result["tracks"] for p in t["points"]} == {"computer"}
    is_sure = column(api.consensus(video), "confidence").mean(axis=1) >= 0.995
    assert is_sure.any()
    assert [not track["provisional"] for track in result["tracks"]] == is_sure.tolist()
    progress = api.ok("GET", f"/videos/{video}/progress")
    assert progress["reason"] == "doubts"
    assert np.all([ant["done"] for ant in progress["coverage"]])


def test_doubts_and_checks_end_the_campaign_and_their_points_count_as_clicked(api, film):
    video = new_video(api, film)
    follow_ants(api, video)
    plays = 0
    while (lease := api.call("POST", "/assignments", secret=(who := api.player()))).content:
        lease, plays = lease.json(), plays + 1
        true = TRUTH.positions[TRUTH.names.index(lease["ant"])] + 1
        points = [{"frame": f, "x": true[f, 0], "y": true[f, 1]} for f in lease["frames"]]
        assert api.answer(lease, who, points).status_code == 201
        api.recompute(video)
    assert 3 <= plays < 10  # the quota would take 10
    assert api.ok("GET", f"/videos/{video}/progress")["reason"] == "confident"
    rows = list(csv.DictReader(io.StringIO(download(api, video, format="csv", every_frame=True))))
    assert len(rows) == 5 * 241
    kinds = {(row["source"], row["support"] != "0") for row in rows}
    assert kinds == {("clicked", True), ("computer", False)}


def test_every_export_and_analysis_uses_the_positions_between_steps(api, film):
    video = new_video(api, film, frame_step=120)
    follow_ants(api, video)
    lines = np.array(
        [np.interp(range(241), [0, 120, 240], x[::120]) for x in TRUTH.positions[..., 0]]
    )
    assert np.abs(lines - TRUTH.positions[..., 0]).max() > 2 * SCENE.ant_length

    table = np.loadtxt(io.StringIO(download(api, video, format="deeplabcut")), str, delimiter=",")
    cells = table[4:, 1:].astype(float).reshape(241, 5, 3)
    assert off_by(cells[..., :2].transpose(1, 0, 2)).max() < 0.25
    boxes = np.loadtxt(io.StringIO(download(api, video, format="mot")), delimiter=",")
    assert off_by(boxes[:, 2:4].reshape(241, 5, 2).transpose(1, 0, 2) + 9).max() < 0.25

    walked = np.linalg.norm(np.diff(TRUTH.positions, axis=1), axis=2).sum(axis=1)
    activity = api.ok("GET", f"/videos/{video}/activity")["items"]
    assert [ant["distance_px"] for ant in activity] == pytest.approx(walked, rel=0.1)
    contacts = api.ok("GET", f"/videos/{video}/contacts", params={"within": 60})["items"]
    assert contacts
    for contact in contacts:
        a, b = (TRUTH.positions[TRUTH.names.index(contact[end])] for end in ("ant_a", "ant_b"))
        apart = np.linalg.norm(a - b, axis=1)[contact["first_frame"] : contact["last_frame"] + 1]
        assert contact["closest_px"] == pytest.approx(apart.min(), abs=4)
        assert contact["steps_seen"] > 0


def test_a_version_is_computed_again_from_its_files_and_outlives_its_tracks(api, film, tmp_path):
    video = new_video(api, film)
    follow_ants(api, video)
    first = download(api, video, format="csv", every_frame=True)
    api.ok("PATCH", f"/videos/{video}", {"auto_track": False})
    assert following(api, video)["state"] == "off"
    api.recompute(video)
    assert api.consensus(video)["parameters"]["tracker"] is None
    assert download(api, video, format="csv", every_frame=True, version=1) == first

    files = {"plays": "plays", "record": "versions/1", "tracker": "tracker"}
    for name, path in files.items():
        params = {"version": 1, "format": "csv"} if name != "record" else {}
        (tmp_path / name).write_text(download(api, video, path, **params))
    given = [
        tmp_path / "plays",
        "--parameters",
        tmp_path / "record",
        "--tracker",
        tmp_path / "tracker",
    ]
    done = CliRunner().invoke(main, ["consensus", *map(str, given), "--every-frame"])
    # Between steps, the record has no measured times.
    ours, theirs = (
        [row[:6] + row[7:] for row in csv.reader(t.splitlines())] for t in (first, done.stdout)
    )
    assert ours == theirs, done.stderr


def test_an_unlisted_ant_is_offered_until_it_is_listed(api, film):
    video = new_video(api, film, ants=STARTS[:4])
    [offered] = follow_ants(api, video)["unlisted"]
    place = TRUTH.positions[4, offered["frame"]]
    assert [offered["x"], offered["y"]] == pytest.approx(place, abs=4)
    assert len(api.consensus(video)["tracks"]) == 4
    later = {"name": "5", "frame": 40} | dict(zip("xy", TRUTH.positions[4, 40], strict=True))
    api.ok("POST", f"/videos/{video}/ants", {"ants": [later]})
    assert following(api, video)["state"] == "done"  # a late ant does not start it again
    api.recompute(video)
    assert following(api, video)["unlisted"] == []
    assert off_by(column(api.consensus(video, every_frame=True), "x", "y"))[:, 40:].max() < 0.25


def test_in_a_cluttered_nest_it_steps_back_and_the_quota_is_asked(api, tmp_path):
    render_colony(COLONY, tmp_path / "nest.mp4", look=replace(CLUTTERED_NEST, debris=80, piles=3))
    videos = [new_video(api, tmp_path / "nest.mp4", auto_track=on) for on in (True, False)]
    status = follow_ants(api, videos[0])
    assert status["state"] == "stepped_back"
    assert "cannot follow these ants" in status["detail"]
    ours, without = (api.ok("GET", f"/videos/{video}/progress") for video in videos)
    assert ours == without
    assert ours["reason"] == "quota"


def test_a_change_starts_it_again_and_the_old_tracks_stand_meanwhile(api, film):
    video = new_video(api, film)
    follow_ants(api, video)
    api.ok("PATCH", f"/videos/{video}", {"name": "other", "frame_step": 20})
    assert following(api, video)["state"] == "done"
    left = [[0, 0], [160, 0], [160, 200], [0, 200]]
    assert api.ok("PATCH", f"/videos/{video}", {"outline": left})["outline"] == left
    api.recompute(video)
    meanwhile = api.consensus(video)
    assert meanwhile["stale"]
    assert meanwhile["parameters"]["tracker"] is not None
    follow_ants(api, video)
    x = column(api.consensus(video, every_frame=True), "x")
    assert not (x[:, 1:] > 170)[TRUTH.positions[:, 0, 0] < 160].any()
    assert fields(api.call("PATCH", f"/videos/{video}", {"outline": left[:2]})) == ["outline"]


def test_replaced_tracks_are_pruned_once_no_version_rests_on_them(api, film):
    video = new_video(api, film)
    for _ in range(3):
        api.ok("POST", f"/videos/{video}/following")
        follow_ants(api, video)
    with api.database.transaction() as session:
        earlier = ReferenceTracks.replaced_at - timedelta(days=2)
        session.execute(update(ReferenceTracks).values(replaced_at=earlier))
        session.execute(delete(Version).filter_by(number=2))
        prune_computer_tracks(session)
        assert sorted(session.scalars(select(ReferenceTracks.id))) == [1, 3]


def test_a_loaded_tracker_takes_its_place(api, film):
    video = new_video(api, film)
    follow_ants(api, video)
    api.ok("PUT", f"/videos/{video}/tracker", content="ant,frame,x,y\n1,0,5,5\n1,1,5,6\n")
    assert "loaded tracker" in following(api, video)["detail"]
    assert api.call("POST", f"/videos/{video}/following").status_code == 409
    api.ok("DELETE", f"/videos/{video}/tracker")
    assert follow_ants(api, video)["state"] == "done"


def test_by_default_nothing_is_followed(api, film):
    video = api.video(width=None, height=None, fps=None, frame_count=None, ants=[])
    upload(api, video, film)
    api.ok("POST", f"/videos/{video}/ants", {"ants": STARTS})
    assert following(api, video)["state"] == "off"
    assert ask(api, video).status_code == 201


def test_a_part_that_keeps_failing_ends_it_until_it_is_started_again(api, film, monkeypatch):
    video = new_video(api, film)
    with monkeypatch.context() as patch:
        patch.setattr(job, "follow_part", lambda *_: 1 / 0)
        status = follow_ants(api, video)
    assert status["state"] == "failed"
    assert "ZeroDivisionError" in status["detail"]
    assert ask(api, video).status_code == 201
    assert api.ok("POST", f"/videos/{video}/following")["state"] == "waiting"
    assert follow_ants(api, video)["state"] == "done"


def test_a_part_that_keeps_killing_its_worker_is_given_up(api, film):
    video = new_video(api, film)
    one_job(api)
    with api.database.transaction() as session:
        session.execute(update(FollowingPart).values(attempts=job.MAX_ATTEMPTS))
    assert "it was killed" in follow_ants(api, video)["detail"]


def test_deleting_the_video_in_mid_part_leaves_nothing(api, film, monkeypatch):
    video, follow_part = new_video(api, film), job.follow_part

    def delete_first(*arguments):
        api.ok("DELETE", f"/videos/{video}")
        return follow_part(*arguments)

    monkeypatch.setattr(job, "follow_part", delete_first)
    one_job(api)
    with api.database.transaction() as session:
        for table in (Following, FollowingPart, ReferenceTracks):
            assert session.scalar(select(func.count()).select_from(table)) == 0


def test_the_sweep_sends_a_silent_following_again_once(api, film, database_url):
    new_video(api, film)
    sent = []
    database = Database(database_url, sent.append)
    with database.transaction() as session:
        session.execute(update(Following).values(touched_at=func.now() - timedelta(minutes=1)))
    for _ in range(2):
        with database.transaction() as session:
            sweep_followings(session)
    database.close()
    assert [each.task for each in sent] == [FOLLOW]
