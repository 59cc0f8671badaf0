import json
import zipfile
from contextlib import closing

import pytest
from alembic import command
from alembic.script import ScriptDirectory
from click.testing import CliRunner
from fastapi.testclient import TestClient
from sqlalchemy import text

from app.cli.main import main
from app.main import create_app
from app.ops.embedded.postgres import run_postgres
from app.storage.database import Database
from app.storage.migrate import alembic_config, current_revision
from app.storage.tables.base import Base
from tests.api_client import Api

MEDIA = {"ab12/original": b"\0\xffants" * 5000, "ab12/still.jpg": b"a picture"}


def run(name, archive, data_dir, url=None, status=0):
    arguments = [name, str(archive), "--data-dir", str(data_dir)]
    env = {"ANGRYANTS_DATABASE_URL": url}
    result = CliRunner().invoke(main, arguments, env=env, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.stderr


def every_row(url):
    with closing(Database(url)) as database, database.snapshot() as session:
        return {
            name: sorted(session.scalars(text(f'SELECT row::text FROM "{name}" AS row')))
            for name in Base.metadata.tables
        }


def files(data_dir):
    media = data_dir / "media"
    return {str(p.relative_to(media)): p.read_bytes() for p in media.rglob("*") if p.is_file()}


@pytest.fixture
def archive(api, settings, tmp_path):
    video = api.solved_video(name="fourmis \\N «é»")
    api.play(video)
    api.recompute(video)
    for name, content in {**MEDIA, "drafts/upload.part": b"half"}.items():
        (settings.media_dir / name).parent.mkdir(parents=True, exist_ok=True)
        (settings.media_dir / name).write_bytes(content)
    message = run("backup", tmp_path / "ants.zip", settings.data_dir, settings.database_url)
    assert "videos: 1, plays: 5, versions: 2, media files: 2" in message
    return tmp_path / "ants.zip"


def test_a_backup_restored_into_an_empty_folder_is_the_same(api, settings, archive, tmp_path):
    folder, original = tmp_path / "new", every_row(settings.database_url)
    assert archive.stat().st_mode & 0o077 == 0
    run("restore", archive, folder)
    assert files(folder) == MEDIA
    run("backup", tmp_path / "stopped.zip", folder)

    with run_postgres(folder) as postgres:
        run("backup", tmp_path / "running.zip", folder)
        assert every_row(postgres.url) == original
        restored = settings.model_copy(update={"database_url": postgres.url})
        with TestClient(create_app(restored)) as client:
            assert Api(client).consensus(1) == api.consensus(1)
            assert Api(client).play(1) == 6
    with zipfile.ZipFile(archive) as first:
        for name in ("stopped.zip", "running.zip"):
            with zipfile.ZipFile(tmp_path / name) as again:
                assert sorted(again.namelist()) == sorted(first.namelist())
                plays = "database/trajectories.copy"
                assert again.read(plays) == first.read(plays)


def test_nothing_is_overwritten(settings, archive, create_database, tmp_path):
    url, before = settings.database_url, every_row(settings.database_url)
    assert "exists already" in run("backup", archive, settings.data_dir, url, status=2)
    assert "has tables already" in run("restore", archive, tmp_path / "new", url, status=2)
    assert "is not empty" in run("restore", archive, settings.data_dir, create_database(), 2)
    assert (every_row(url), files(tmp_path / "new")) == (before, {})
    assert "holds no database" in run("backup", tmp_path / "b.zip", tmp_path / "none", status=2)


def rewritten(archive, entries=None, **manifest):
    changed = archive.with_name("changed.zip")
    with zipfile.ZipFile(archive) as old, zipfile.ZipFile(changed, "w") as new:
        content = {name: old.read(name) for name in old.namelist()}
        content["manifest.json"] = json.dumps(json.loads(content["manifest.json"]) | manifest)
        for name, data in (content | (entries or {})).items():
            if data is not None:
                new.writestr(name, data)
    return changed.read_bytes()


def test_a_broken_archive_is_named_and_leaves_nothing(settings, archive, create_database, tmp_path):
    whole, broken, folder = archive.read_bytes(), tmp_path / "broken.zip", tmp_path / "new"
    url = create_database()
    for content, cause, status in [
        (whole[: len(whole) // 2], "is cut off", 2),
        (whole[:-1], "is cut off", 2),
        (b"", "is not an AngryAnts backup", 2),
        (whole.replace(b"a picture", b"a pasture"), "cannot read media/ab12/still.jpg", 2),
        (rewritten(archive, {"database/videos.copy": None}), "is damaged", 2),
        (rewritten(archive, {"manifest.json": None}), "has no manifest.json", 2),
        (rewritten(archive, media=["../outside"]), "outside the media folder", 2),
        (rewritten(archive, revision="9999"), "from a newer AngryAnts", 2),
        (rewritten(archive, {"database/videos.copy": "rubbish"}), "nothing of it was kept", 1),
        (rewritten(archive, media=["ab12/still.jpg"] * 2), "nothing of it was kept", 1),
    ]:
        broken.write_bytes(content)
        assert cause in run("restore", broken, folder, url, status)
        assert files(folder) == {}
    run("restore", archive, folder, url)
    assert (every_row(url), files(folder)) == (every_row(settings.database_url), MEDIA)


def test_a_backup_of_the_oldest_schema_is_migrated(create_database, tmp_path):
    old_url, new_url = create_database(), create_database()
    oldest = ScriptDirectory.from_config(alembic_config()).get_base()
    with closing(Database(old_url)) as old, old.engine.begin() as connection:
        command.upgrade(alembic_config(connection), oldest)
        connection.execute(text("INSERT INTO players (nickname) VALUES ('Ada')"))
        connection.execute(text("CREATE TABLE someone_elses (id serial)"))
    run("backup", tmp_path / "old.zip", tmp_path / "old", old_url)
    assert "someone_elses" in run("restore", tmp_path / "old.zip", tmp_path / "new", new_url)
    with closing(Database(new_url)) as new, new.snapshot() as session:
        assert session.scalar(text("SELECT version_num FROM alembic_version")) == current_revision()
        assert session.scalar(text("SELECT nickname FROM players")) == "Ada"
