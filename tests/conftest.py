"""Real Postgres and Valkey, started once per test process, and an app on an empty database."""

import gc
import itertools

import psycopg
import pytest
from fastapi.dependencies import models as fastapi_models
from fastapi.testclient import TestClient
from sqlalchemy import make_url

from app.main import create_app
from app.ops.embedded.postgres import run_postgres
from app.ops.embedded.valkey import run_valkey
from app.services.accounts.keys import ensure_first_admin_key
from app.settings import Settings
from app.storage.database import Database
from app.storage.migrate import migrate
from tests.api_client import ADMIN_KEY, Api

# Slowest first, so that neither process is left to run a long file alone at the end.
SLOW_FILES = (
    "faults/test_faults.py",
    "pages/game/test_precision.py",
    "end_to_end/test_demo.py",
    "pages/game/test_end_to_end.py",
    "pages/game/test_playing.py",
    "pages/dashboard/test_browser.py",
    "api/test_schemathesis.py",
    "end_to_end/test_compose.py",
    "end_to_end/test_real_plays.py",
)

_database_numbers = itertools.count()


def pytest_collection_modifyitems(items):
    ranks = {f"tests/{name}": rank for rank, name in enumerate(SLOW_FILES)}
    items.sort(key=lambda item: ranks.get(item.nodeid.partition("::")[0], len(ranks)))


def pytest_collection_finish():
    """The libraries are loaded by now, and no later collection needs to walk them."""
    gc.freeze()


def pytest_sessionfinish():
    """Once an xdist worker has reported its end, it is sent SIGINT unless it is done in 5 s.

    pytest collects garbage in that time, so do it beforehand and leave nothing to walk.
    """
    gc.collect()
    gc.freeze()


@pytest.fixture(autouse=True, scope="module")
def release_apps():
    """FastAPI's caches of endpoints keep every app alive, at 16,000 objects each."""
    yield
    for cached in vars(fastapi_models).values():
        if hasattr(cached, "cache_clear"):
            cached.cache_clear()


@pytest.fixture(scope="session")
def postgres_server(tmp_path_factory):
    with run_postgres(tmp_path_factory.mktemp("postgres")) as server:
        yield server


@pytest.fixture(scope="session")
def broker_url(tmp_path_factory):
    with run_valkey(tmp_path_factory.mktemp("valkey")) as server:
        yield server.url


@pytest.fixture(scope="session")
def create_database(postgres_server):
    """Makes a new database from a template, and returns its URL."""
    server = Database(postgres_server.url)

    def create(template="template0"):
        name = f"test_{next(_database_numbers)}"
        with server.engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
            connection.exec_driver_sql(f"CREATE DATABASE {name} TEMPLATE {template}")
        url = make_url(postgres_server.url).set(database=name)
        return url.render_as_string(hide_password=False)

    yield create
    server.close()


@pytest.fixture(scope="session")
def migrated_template(create_database):
    url = create_database()
    migrate(url)
    database = Database(url)
    with database.transaction() as session:
        ensure_first_admin_key(session, ADMIN_KEY)
    database.close()
    return make_url(url).database


@pytest.fixture
def database_url(create_database, migrated_template, postgres_server):
    url = create_database(migrated_template)
    yield url
    # Hundreds of them would take gigabytes, and half a minute to write out at the end.
    with psycopg.connect(postgres_server.url, autocommit=True) as connection:
        connection.execute(f"DROP DATABASE {make_url(url).database} WITH (FORCE)")


@pytest.fixture
def database(database_url):
    database = Database(database_url)
    yield database
    database.close()


@pytest.fixture
def settings(database_url, broker_url, tmp_path):
    return Settings(
        database_url=database_url, broker_url=broker_url, data_dir=tmp_path, rate_limits="off"
    )


@pytest.fixture
def client(settings):
    with TestClient(create_app(settings)) as client:
        yield client


@pytest.fixture
def api(client, database):
    """No worker runs behind it: call `api.recompute(video)`."""
    return Api(client, database=database)
