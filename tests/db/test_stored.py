"""Every database that a release could have stored opens, whole. Never change these files."""

import gzip
import json

import pytest
from fastapi.testclient import TestClient

from app.main import create_app
from app.ops.backup.reading import open_backup
from app.ops.backup.restoring import restore_backup
from app.storage.migrate import current_revision
from tests.api_client import Api
from tests.db.answers import STORED, cut_to, read_answer


@pytest.fixture
def database_url(create_database):
    return create_database()


def test_todays_schema_has_a_stored_database():
    assert (STORED / f"{current_revision()}.zip").exists(), "run python -m tests.db.make_fixture"


@pytest.mark.parametrize("archive", sorted(STORED.glob("*.zip")), ids=lambda path: path.stem)
def test_a_stored_database_migrates_and_gives_the_same_answers(archive, database, settings):
    with open_backup(archive) as backup:
        assert restore_backup(backup, database, settings.media_dir) == []
    answers = json.loads(gzip.decompress(archive.with_suffix(".json.gz").read_bytes()))

    with TestClient(create_app(settings)) as client:
        api = Api(client, database=database)
        for path, secret, then in answers:
            assert cut_to(read_answer(api, path, secret), then) == then, path

        if archive.stem <= "0006":  # from before there was a choice
            videos = api.ok("GET", "/videos")["items"]
            assert {(video["access"], video["assigned_only"]) for video in videos} == {
                ("open", False)
            }
            assert api.call("GET", "/videos/1/lobby", secret=api.player()).is_success

        newest = api.ok("GET", "/videos/1/versions")["items"][0]["version"]
        api.ok("POST", "/videos/1/runs", {})
        api.recompute(1)
        assert api.consensus(1)["version"] == newest + 1
