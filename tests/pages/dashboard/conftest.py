import pytest
from fastapi.testclient import TestClient

from app.main import create_app
from tests.browser import chromium, open_page, origin  # noqa: F401
from tests.pages.dashboard.visitor import Visitor


@pytest.fixture(scope="session")
def apps():
    return []


@pytest.fixture
def client(apps, settings):
    """One app serves each test's own database, since building its routes would take most time."""
    if not apps:
        apps.append(create_app(settings))
    apps[0].state.settings, apps[0].state.rates = settings, None
    with TestClient(apps[0]) as client:
        yield client


@pytest.fixture
def admin(api):
    return Visitor(api.client.app, api.admin_key)
