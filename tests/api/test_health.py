from fastapi.testclient import TestClient

from app.main import create_app


def ready_with(settings, **changes):
    with TestClient(create_app(settings.model_copy(update=changes))) as client:
        assert client.get("/health/live").status_code == 200
        return client.get("/health/ready")


def test_ready_reports_the_broker_but_does_not_need_it(settings, tmp_path):
    assert ready_with(settings).json() == {"status": "ok", "broker": "up"}
    without = ready_with(settings, broker_url=f"redis+socket://{tmp_path}/none.sock")
    assert (without.status_code, without.json()["broker"]) == (200, "down")


def test_ready_needs_a_migrated_database(settings, create_database, tmp_path):
    empty = ready_with(settings, database_url=create_database())
    assert (empty.status_code, "migrate" in empty.json()["detail"]) == (503, True)
    missing = ready_with(settings, database_url=f"postgresql:///ants?host={tmp_path}")
    assert missing.status_code == 503
