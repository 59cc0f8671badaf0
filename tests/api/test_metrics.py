from fastapi.testclient import TestClient

from app.main import create_app
from tests.scrape import scrape

PLAYS = "/api/v1/videos/{video_id}/trajectories"


def test_it_counts_requests_by_route_and_shows_what_is_due(api):
    api.solved_video()
    api.play(api.video(min_submissions=1))
    found = scrape(api.client)
    assert found[f"http_requests_total POST {PLAYS} 201"] == 5
    assert found[f"http_request_duration_seconds_count POST {PLAYS}"] == 5
    assert found["runs_last_hour done"] == 1
    assert (found["videos_due"], found["videos_failed"]) == (1, 0)
    assert found["oldest_due_seconds"] > 0
    assert found["database_up"] == found["broker_up"] == 1


def test_callers_cannot_make_new_series(client):
    def series_after(word):
        for folder in ("", "/api/v1", "/api/v1/videos", "/play", "/dashboard/videos"):
            client.get(f"{folder}/{word}")
            client.request(word.upper(), f"{folder}/{word}")
        return set(scrape(client))

    scrape(client)
    assert series_after("one") == series_after("two")


def test_it_answers_while_postgres_and_redis_are_down(settings, tmp_path):
    settings.database_url = f"postgresql:///ants?host={tmp_path}"
    settings.broker_url = f"redis+socket://{tmp_path}/none.sock"
    with TestClient(create_app(settings)) as client:
        assert scrape(client) == {"database_up": 0, "broker_up": 0}
