from app.api.exports import cache


def read(api, video, **params):
    response = api.call("GET", f"/videos/{video}/consensus", params=params)
    assert response.status_code == 200, response.text
    return response


def test_a_second_read_is_the_same_and_is_not_built_again(api, monkeypatch):
    video = api.solved_video()
    first = {name: read(api, video, format=name) for name in ("json", "csv")}
    monkeypatch.setattr(cache, "consensus_response", None)
    for name, built in first.items():
        kept = read(api, video, format=name)
        assert kept.content == built.content
        for header in ("etag", "content-type", "content-disposition"):
            assert kept.headers[header] == built.headers[header]


def test_every_change_shows_at_once(api):
    video = api.solved_video()
    assert not read(api, video).json()["stale"]
    api.play(video)
    assert read(api, video).json()["stale"]
    api.recompute(video)
    assert read(api, video).json()["version"] == 2
    assert read(api, video, version=1).json()["version"] == 1
    api.ok("PATCH", f"/videos/{video}", {"pixels_per_mm": 20})
    assert read(api, video).json()["video"]["pixels_per_mm"] == 20


def test_a_result_that_is_too_large_to_keep_is_still_whole(api, monkeypatch):
    video = api.solved_video()
    monkeypatch.setattr(cache, "_LARGEST_BYTES", 100)
    first, second = read(api, video), read(api, video)
    assert first.json() == second.json()
    assert "content-length" not in second.headers
