import re

import pytest

from tests.api_client import fields


@pytest.mark.parametrize(
    ("content", "content_type", "cause"),
    [(b"{", "application/json", "not JSON"), (b"name=x", "text/plain", "Content-Type")],
)
def test_a_body_that_is_not_json_is_named(api, content, content_type, cause):
    response = api.call("POST", "/videos", content=content, headers={"Content-Type": content_type})
    assert fields(response) == ["body"]
    assert cause in response.json()["detail"]


def test_text_that_is_not_unicode_is_refused(api):
    headers = {"Content-Type": "application/json"}
    for body in (rb'{"name": "\ud800"}', rb'{"name": "x", "\ud800": 1}'):
        assert api.call("POST", "/videos", content=body, headers=headers).status_code == 422


def test_missing_credentials_and_unknown_routes_are_problem_documents(client):
    response = client.get("/api/v1/videos")
    assert fields(response, 401) == ["Authorization"]
    assert response.headers["www-authenticate"] == "Bearer"
    assert fields(client.get("/api/v1/nothing"), 404) == []


def test_the_api_docs_have_examples_and_load_nothing_from_other_hosts(client):
    addresses = re.findall(r'(?:src|href)="([^"]+)"', client.get("/docs").text)
    assert len(addresses) >= 2
    assert all(a.startswith("/") and client.get(a).status_code == 200 for a in addresses)
    schemas = client.get("/openapi.json").json()["components"]["schemas"]
    assert schemas["NewTrajectory"]["examples"][0]["points"]
