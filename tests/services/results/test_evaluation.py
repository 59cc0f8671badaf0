import pytest

from tests.api_client import fields, walk


def put_truth(api, video, rows):
    text = "ant,frame,x,y\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)
    api.ok("PUT", f"/videos/{video}/truth", content=text)


def test_versions_and_methods_are_scored_and_compared(api):
    video = api.solved_video(method="median")
    evaluation, changes = f"/videos/{video}/evaluation", f"/videos/{video}/changes"
    assert "no true tracks" in api.call("GET", evaluation).json()["detail"]
    assert fields(api.call("GET", changes), 404) == ["since"]
    put_truth(api, video, [("a", 50, 1, 1)])
    assert "the truth has ants 'a' and frames 50" in api.call("GET", evaluation).json()["detail"]

    # A third player of a is 120 px off from frame 600. The median moves 1 px, the mean 40.
    stray = api.play(video, "a", walk("a", range(600, 1001, 100), offset=120))
    api.recompute(video)
    api.ok("POST", f"/videos/{video}/runs", {"trial_method": "mean"})
    api.recompute(video)
    put_truth(api, video, [(ant, *point.values()) for ant in "ab" for point in walk(ant)])
    median, mean = api.ok("GET", evaluation), api.ok("GET", f"{evaluation}?version=3")
    assert (median["version"], median["tracked"], median["coverage"]) == (2, 1, 1)
    assert (mean["method"], mean["trial"], mean["worst_ant"]) == ("mean", True, "a")
    assert mean["worst_rmse"] == pytest.approx(40 * (5 / 11) ** 0.5)
    assert (mean["lost"], mean["per_frame"][6]["tracked"]) == (5 / 22, 0.5)

    latest = api.ok("GET", changes)
    assert (latest["since"], latest["plays_added"], latest["moved_points"]) == (1, [stray], 0)
    trial = api.ok("GET", f"{changes}?version=3&since=1")
    assert trial["parameters"] == {"method": {"before": "median", "after": "mean"}}
    moved, same = trial["ants"]
    assert (moved["ant"], moved["moved_points"], moved["largest_shift"]) == ("a", 5, 40)
    assert (moved["first_moved_frame"], moved["last_moved_frame"]) == (600, 1000)
    assert (same["mean_shift"], same["first_moved_frame"]) == (0, None)
    assert fields(api.call("GET", f"{changes}?since=9"), 404) == ["since"]
