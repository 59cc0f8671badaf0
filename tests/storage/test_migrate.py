from concurrent.futures import ThreadPoolExecutor
from subprocess import run
from sys import executable

import pytest
from alembic import command

from app.errors import InvalidInput
from app.storage.database import Database
from app.storage.migrate import alembic_config, current_revision


def test_alembic_check_finds_the_models_and_the_migrations_alike(database):
    with database.engine.begin() as connection:
        command.check(alembic_config(connection))  # raises on any difference


def test_processes_may_migrate_at_once(create_database):
    url = create_database()
    script = "import sys; from app.storage.migrate import migrate; migrate(sys.argv[1])"
    with ThreadPoolExecutor(3) as pool:
        done = list(pool.map(run, [[executable, "-c", script, url]] * 3))
    assert [process.returncode for process in done] == [0, 0, 0]
    database = Database(url)
    with database.engine.connect() as connection:
        revisions = connection.exec_driver_sql("SELECT * FROM alembic_version").scalars().all()
    database.close()
    assert revisions == [current_revision()]


@pytest.mark.parametrize("url", ["sqlite:///ants.db", "not a url"])
def test_only_postgres_is_accepted(url):
    with pytest.raises(InvalidInput, match="postgresql://"):
        Database(url)
