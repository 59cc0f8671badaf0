import pytest
from fastapi.testclient import TestClient

from app import limits
from app.api import rates
from app.main import create_app
from tests.api_client import Api, bearer, walk


@pytest.fixture
def client(settings):
    settings.rate_limits = "on"
    with TestClient(create_app(settings), client=("192.0.2.1", 1)) as client:
        yield client


def from_address(client, host):
    """The same app, called in this process as if from another address."""
    return TestClient(client.app, client=(host, 1))


def lower(monkeypatch, rate, amount):
    monkeypatch.setattr(rate, "amount", amount)


def assert_refused(response, longest_wait=60):
    assert response.status_code == 429, response.text
    assert 1 <= int(response.headers["Retry-After"]) <= longest_wait
    assert "try again in" in response.json()["detail"]


def test_a_class_of_40_plays_from_one_address_beside_a_pupil_who_floods(api):
    video, flooder = api.video(), api.player()
    for _ in range(limits.PLAYER_WRITES_PER_MINUTE):
        assert api.submit(video, points=[], player=flooder).status_code == 422
    assert_refused(api.submit(video, player=flooder))
    assert api.call("PUT", "/players/me", {"nickname": "x"}, secret=flooder).is_success
    for _ in range(40):
        pupil = api.player()
        for ant in "ab":
            api.play(video, ant, player=pupil)
    assert api.ok("GET", f"/videos/{video}/trajectories")["total"] == 80
    assert limits.ADDRESS_WRITES_PER_MINUTE >= 40 * limits.PLAYER_WRITES_PER_MINUTE


def test_long_plays_are_limited_by_their_points(api, monkeypatch):
    lower(monkeypatch, rates._PLAYER_POINTS, 2_000)
    video, player, long = api.video(), api.player(), walk(frames=range(1001))
    api.play(video, points=long, player=player)
    assert_refused(api.submit(video, points=long, player=player), longest_wait=3600)
    api.play(video, player=player), api.play(video, points=long)


def test_many_players_at_one_address_meet_its_limit(api, monkeypatch):
    lower(monkeypatch, rates._ADDRESS_WRITES, 2)
    video = api.video()
    api.play(video), api.play(video)
    assert_refused(api.submit(video))
    Api(from_address(api.client, "192.0.2.2")).play(video)


@pytest.mark.parametrize(
    ("first", "same", "other"),
    [
        ("192.0.2.1", "::ffff:192.0.2.1", "192.0.2.2"),
        ("2001:db8:0:1::1", "2001:db8:0:1::2", "2001:db8:0:2::1"),
    ],
)
def test_new_players_are_counted_by_network(client, monkeypatch, first, same, other):
    lower(monkeypatch, rates._NEW_PLAYERS, 1)
    assert from_address(client, first).post("/api/v1/players").status_code == 201
    assert_refused(from_address(client, same).post("/api/v1/players"), longest_wait=600)
    assert from_address(client, other).post("/api/v1/players").status_code == 201


def test_guessing_keys_is_stopped_but_the_class_plays_on(api, monkeypatch):
    lower(monkeypatch, rates._WRONG_SECRETS, 3)
    video, pupil = api.video(), api.player()

    def status(secret):
        return api.client.get("/api/v1/videos", headers=bearer(secret)).status_code

    assert [status("revoked") for _ in range(5)] == [401] * 5
    assert [status(guess) for guess in ("a", "b", "c", "player_d")] == [401, 401, 429, 429]
    assert_refused(api.call("GET", "/videos"))
    api.play(video, player=pupil)
    assert Api(from_address(api.client, "192.0.2.2")).call("GET", "/videos").is_success


def test_they_can_be_turned_off(settings, monkeypatch):
    lower(monkeypatch, rates._NEW_PLAYERS, 0)
    with TestClient(create_app(settings)) as client:
        assert client.post("/api/v1/players").status_code == 201
