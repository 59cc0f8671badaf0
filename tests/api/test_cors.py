import pytest
from fastapi.testclient import TestClient

from app.errors import InvalidInput
from app.main import create_app
from app.settings import load_settings

GAME = "https://game.example.org"
ALLOW = "access-control-allow-origin"


def preflight(client, path, origin=GAME):
    headers = {
        "Origin": origin,
        "Access-Control-Request-Method": "POST",
        "Access-Control-Request-Headers": "authorization,content-type,idempotency-key",
    }
    return client.options(path, headers=headers).headers.get(ALLOW)


def test_only_the_named_origins_may_call_and_only_the_api(settings):
    settings.cors_origins = GAME
    with TestClient(create_app(settings)) as client:
        assert preflight(client, "/api/v1/videos/1/trajectories") == GAME
        assert preflight(client, "/api/v1/players", "https://other.example.org") is None
        assert preflight(client, "/dashboard") is None
        refusal = client.get("/api/v1/videos", headers={"Origin": GAME})
    assert (refusal.status_code, refusal.headers[ALLOW]) == (401, GAME)
    assert {"ETag", "Retry-After"} <= set(
        refusal.headers["access-control-expose-headers"].split(", ")
    )


def test_no_origin_may_call_by_default(client):
    assert preflight(client, "/api/v1/players") is None


def test_origins_are_read_as_people_write_them(monkeypatch):
    monkeypatch.setenv("ANGRYANTS_CORS_ORIGINS", "https://Game.example.org/, http://localhost:3000")
    assert load_settings().cors_origins == f"{GAME},http://localhost:3000"
    monkeypatch.setenv("ANGRYANTS_CORS_ORIGINS", "game.example.org")
    with pytest.raises(InvalidInput, match=r"CORS_ORIGINS: 'game\.example\.org' is not an origin"):
        load_settings()
