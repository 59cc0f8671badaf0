import json
import logging

import pytest
from fastapi.testclient import TestClient

from app.logs import JsonLines, TextLines
from tests.api_client import ADMIN_KEY


@pytest.fixture
def lines(caplog):
    caplog.set_level(logging.INFO, "app")
    caplog.handler.setFormatter(JsonLines())
    yield lambda: [json.loads(line) for line in caplog.text.splitlines()]
    caplog.handler.setFormatter(None)


def test_a_request_is_logged_under_the_id_that_its_caller_gets(api, lines):
    response = api.call("GET", f"/videos/7/runs?key={ADMIN_KEY}")
    api.client.get("/health/live")
    [line] = lines()
    assert line["request_id"] == response.headers["X-Request-ID"]
    assert (line["route"], line["status"]) == ("/api/v1/videos/{video_id}/runs", 404)
    assert line["message"].startswith("GET /api/v1/videos/7/runs 404")
    assert ADMIN_KEY not in str(line)


def test_the_callers_id_is_kept_if_it_is_fit_for_a_log(client):
    def answered(sent):
        return client.get("/health/live", headers={"X-Request-ID": sent}).headers["X-Request-ID"]

    assert answered("abc-123") == "abc-123"
    assert len(answered('" forged')) == len(answered("x" * 999)) == 16


def test_a_bug_is_a_500_that_can_be_found_in_the_log(client, lines):
    @client.app.get("/bug")
    def bug():
        raise FileNotFoundError("not for the caller")

    response = TestClient(client.app, raise_server_exceptions=False).get("/bug")
    assert (response.status_code, "not for" in response.text) == (500, False)
    assert [(x["request_id"], x["status"]) for x in lines()] == [
        (response.headers["X-Request-ID"], 500)
    ]


@pytest.mark.parametrize("formatter", [JsonLines(), TextLines()])
@pytest.mark.parametrize(
    "text",
    [
        "/api/v1/player_hunter2" + "x" * 36,
        "Authorization: Bearer hunter2",
        "cannot reach redis://:hunter2@host:6379/0",
        "postgresql://ants:a@hunter2@host/ants",
        "host=db password=hunter2 user=ants",
    ],
)
def test_secrets_are_struck_from_messages_and_tracebacks(formatter, text):
    error = (ValueError, ValueError(text), None)
    line = formatter.format(logging.LogRecord("x", logging.ERROR, "", 0, "%s", (text,), error))
    assert ("hunter2" in line, line.count("***")) == (False, 2)
