import json
from typing import Annotated

import pytest
from fastapi import Form, Request

from app.api.bodies import body_limit, check_json_shape
from app.errors import InvalidInput, NotAuthenticated, TooLarge
from app.limits import MAX_BODY_BYTES, MAX_JSON_DEPTH, MAX_OPEN_BODY_BYTES, MAX_PLAY_POINTS
from tests.api_client import ADMIN_KEY, fields

JSON = {"Content-Type": "application/json"}
CHUNK = 2**16


def post_without_end(client, path, secret=None, length=None):
    """Offers the app a body that never ends. Returns the answer, and how much of it was taken."""
    headers = {"content-type": "application/json", "content-length": length}
    headers["authorization"] = secret and f"Bearer {secret}"
    scope = {"type": "http", "method": "POST", "path": f"/api/v1{path}", "query_string": b""}
    scope["headers"] = [(k.encode(), str(v).encode()) for k, v in headers.items() if v]
    taken, sent = [], []

    async def receive():
        taken.append(CHUNK)
        assert sum(taken) < 2 * MAX_BODY_BYTES
        return {"type": "http.request", "body": b" " * CHUNK, "more_body": True}

    async def send(message):
        sent.append(message)

    client.portal.call(client.app, scope, receive, send)
    return json.loads(sent[1]["body"]), sum(taken)


def test_a_large_body_is_refused_without_being_read(api):
    plays, player = f"/videos/{api.video()}/trajectories", api.player()
    first_part = MAX_OPEN_BODY_BYTES + CHUNK
    for path, secret, status, read_without_length in [
        (plays, player, 413, MAX_BODY_BYTES + CHUNK),
        ("/videos", ADMIN_KEY, 413, MAX_BODY_BYTES + CHUNK),
        ("/players", None, 413, first_part),
        (plays, None, 401, first_part),
        (plays, "made-up", 401, first_part),
        ("/videos", player, 403, first_part),
    ]:
        answer, read = post_without_end(api.client, path, secret, length=10**12)
        assert (answer["status"], read) == (status, 0)
        answer, read = post_without_end(api.client, path, secret)
        assert (answer["status"], read) == (status, read_without_length)
    answer, _ = post_without_end(api.client, plays, player, length=MAX_BODY_BYTES + 1)
    assert answer["detail"] == "body: is over this route's limit of 32 MiB"


def test_a_route_may_have_its_own_limit_and_its_own_check(client):
    async def admit(request: Request):
        if "member" not in request.headers:
            raise NotAuthenticated("sign in")

    @client.app.post("/form")
    @body_limit(200_000, admit)
    def form(text: Annotated[str, Form()]):
        return len(text)

    def post(size, **headers):
        return client.post("/form", data={"text": "x" * size}, headers=headers)

    assert post(150_000, member="yes").json() == 150_000
    assert post(150_000).status_code == 401
    assert fields(post(250_000, member="yes"), 413) == ["body"]


def test_the_longest_play_fits_even_if_indented():
    point = {"frame": 99_999_999, "x": 12345.678901234567, "y": 12345.678901234567}
    one, two = (len(json.dumps({"points": [point] * n}, indent=4)) for n in (1, 2))
    assert one + (two - one) * MAX_PLAY_POINTS < MAX_BODY_BYTES
    check_json_shape(json.dumps([point]).encode() * MAX_PLAY_POINTS)


def test_deep_nesting_is_named(api):
    response = api.call("POST", "/videos", content="[" * 50_000, headers=JSON)
    assert fields(response) == ["body"]
    assert "nested over 32 levels" in response.json()["detail"]


@pytest.mark.parametrize("leaf", [1, "[{" * 99, '\\"[[[', "]]]]\\", '""'])
def test_depth_is_exact_whatever_the_strings_hold(leaf):
    value = leaf
    for level in range(MAX_JSON_DEPTH):
        value = [leaf, value] if level % 2 else {str(leaf): value}
    check_json_shape(json.dumps(value).encode())
    with pytest.raises(InvalidInput):
        check_json_shape(json.dumps([[], value]).encode())


@pytest.mark.parametrize("text", [b"{}," * 600_000, b"0," * 2_100_000], ids=["objects", "numbers"])
def test_a_flood_of_values_is_refused_unparsed(text):
    with pytest.raises(TooLarge):
        check_json_shape(text)
