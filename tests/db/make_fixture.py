"""Stores a generated database of today's schema in `stored/`, for all later releases to open.

python -m tests.db.make_fixture
"""

import gzip
import json
import tempfile
from contextlib import closing
from pathlib import Path
from unittest.mock import patch

import numpy as np
from fastapi.testclient import TestClient
from pydantic import SecretStr

from app.main import create_app
from app.ops.backup.writing import write_backup
from app.ops.embedded.postgres import run_postgres
from app.ops.embedded.prepare import prepare_database
from app.ops.embedded.valkey import run_valkey
from app.services.videos.following import job
from app.settings import Settings
from app.storage.database import Database
from app.storage.migrate import current_revision
from tests.api_client import ADMIN_KEY, Api, walk
from tests.db.answers import STORED, read_answer
from tests.pages.dashboard.visitor import Visitor, meeting_video, scribble, tracks_csv
from tests.services.campaigns.scores.table import Table, true_path
from tests.videos_made import (
    ARENA,
    ant_at,
    ants_video,
    follow_ants,
    numbered_video,
    upload,
    variable_times,
)

OF_EVERY_VIDEO = ("", "/trajectories", "/plays?include=all", "/runs", "/pins", "/versions")


def main():
    archive = STORED / f"{current_revision()}.zip"
    with (
        tempfile.TemporaryDirectory() as folder,
        run_postgres(Path(folder)) as postgres,
        run_valkey(Path(folder)) as valkey,
        closing(Database(postgres.url)) as database,
    ):
        settings = Settings(
            database_url=postgres.url,
            broker_url=valkey.url,
            data_dir=Path(folder),
            admin_key=SecretStr(ADMIN_KEY),
            log_level="warning",
        )
        prepare_database(settings)
        with TestClient(create_app(settings)) as client:
            api = Api(client, database=database)
            calls = [*_corrected_video(api), *_played_video(api), *_filmed_video(api, Path(folder))]
            calls += _followed_videos(api, Path(folder))
            calls += [(path, ADMIN_KEY) for path in ("/videos", "/keys", "/audit")]
            Visitor(client.app, api.researcher())
            answers = [[path, secret, read_answer(api, path, secret)] for path, secret in calls]
        manifest = write_backup(database, settings.media_dir, archive)
    if empty := [name for name, table in manifest.tables.items() if not table.rows]:
        archive.unlink()
        raise SystemExit(f"put a row in every table; these have none: {', '.join(empty)}")
    archive.chmod(0o644)
    archive.with_suffix(".json.gz").write_bytes(gzip.compress(json.dumps(answers).encode()))


def _corrected_video(api):
    video = meeting_video(api, names=("reine «é»", "=1+1"), pixels_per_mm=20)
    path = f"/videos/{video}"
    vandal, leaver = api.ok("POST", "/players", {}), api.ok("POST", "/players", {"nickname": "x"})
    api.play(video, "=1+1", scribble(), player=vandal["token"], key="first")
    spoiled = api.play(video, "=1+1", scribble(), player=leaver["token"])
    api.recompute(video)
    api.ok("PATCH", f"{path}/versions/1", {"pinned": True})
    api.ok("PATCH", f"/players/{vandal['id']}", {"banned": True})
    api.ok("PATCH", f"/trajectories/{spoiled}", {"excluded": True})
    api.ok("DELETE", f"/players/{leaver['id']}")
    api.ok("POST", f"{path}/pins", {"ant": "=1+1", "frame": 1000, "x": 730, "y": 470})
    api.recompute(video)
    api.ok("POST", f"{path}/runs", {"trial_method": "median"})
    api.recompute(video)
    versions = [f"/{kind}{n}" for kind in ("consensus?version=", "versions/") for n in (1, 2, 3)]
    return [(path + ending, ADMIN_KEY) for ending in (*OF_EVERY_VIDEO, *versions, "/doubts")]


def _played_video(api):
    table = Table(api)
    path, player = f"/videos/{table.video}", table.player("Åsa")
    table.load_truth()
    table.play(player, "a")
    table.play(table.player(), "b", np.vstack([true_path("b")[:-1], [np.nan, np.nan]]))
    imported = {"play": "1", "player": "p1", "ant": "b", "points": walk("a", range(0, 1001, 70))}
    api.ok("POST", f"{path}/imports", {"plays": [imported]})
    api.ok("PUT", f"{path}/tracker", content=tracks_csv())
    api.recompute(table.video)
    table.leaderboard(player)
    table.play(player, "c")  # in no version yet
    endings = (*OF_EVERY_VIDEO, "/consensus", "/truth?format=csv", "/tracker?format=csv")
    endings += ("/consensus?format=mot&last_frame=120",)
    own = [(each, player["token"]) for each in ("/players/me", "/leaderboard")]
    return [(path + ending, ADMIN_KEY) for ending in endings] + own


def _filmed_video(api, folder):
    video = api.ok("POST", "/videos", {"name": "filmed", "frame_step": 2})["id"]
    path = f"/videos/{video}"
    media = upload(api, video, numbered_video(folder / "clip.mp4", 6, times=variable_times(6)))
    api.ok("POST", f"{path}/counts", {"points": [{"x": 30, "y": 40}]}, secret=api.player())
    files = [media["playback"][name].removeprefix("/api/v1") for name in ("url", "still_url")]
    return [(each, ADMIN_KEY) for each in (path, f"{path}/media", f"{path}/counts", *files)]


def _followed_videos(api, folder):
    """One that the computer has followed, and one with an invitation where it is at work."""
    ants = [dict(zip("xy", ant_at(n, 0), strict=True), name=str(n)) for n in range(4)]
    measures = {"width": ARENA[0], "height": ARENA[1], "fps": 25, "frame_count": 47}
    settings = {"ant_length": 13, "frame_step": 20, "last_frame": 46, "auto_track": True}
    done, begun = (api.video(**measures, **settings, ants=ants) for _ in range(2))
    for video in (done, begun):
        upload(api, video, ants_video(folder / "ants.mp4"))
    follow_ants(api, done)
    with patch.object(job, "PART_FRAMES", 20):
        follow_ants(api, begun, jobs=1)
    api.set_access(begun, "invited")
    pupil = api.player(invitation=api.invite(begun, name="class 4")["code"])
    exports = ("/consensus?every_frame=true&format=csv", "/consensus?format=deeplabcut")
    endings = (
        *OF_EVERY_VIDEO,
        *exports,
        "/activity",
        "/following",
        "/tracker?version=1&format=csv",
    )
    calls = [(f"/videos/{done}{ending}", ADMIN_KEY) for ending in endings]
    calls += [(f"/videos/{begun}{ending}", ADMIN_KEY) for ending in ("", "/following")]
    return [*calls, (f"/videos/{begun}/lobby", pupil)]


if __name__ == "__main__":
    main()
