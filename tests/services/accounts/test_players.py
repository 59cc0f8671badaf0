from tests.api_client import fields


def test_anyone_becomes_a_player_with_or_without_a_body(client):
    first, second = client.post("/api/v1/players", json={}), client.post("/api/v1/players")
    assert (first.status_code, second.status_code) == (201, 201)
    assert first.json()["token"] != second.json()["token"]


def test_a_nickname_is_kept_as_text_and_can_be_changed(api):
    token = api.player(nickname="<script>'; --")
    assert api.ok("GET", "/players/me", secret=token)["nickname"] == "<script>'; --"
    assert api.ok("PUT", "/players/me", {"nickname": None}, secret=token)["nickname"] is None


def test_a_nickname_must_be_short_and_printable(api):
    for nickname in ("x" * 41, "a\0b", " "):
        assert fields(api.call("POST", "/players", {"nickname": nickname})) == ["nickname"]
