import csv
import io

import numpy as np
import pytest

from app.analysis.recording import Recording
from app.analysis.selection import Selection
from app.api.exports.headers import download_headers
from app.errors import InvalidInput, NotFound
from app.formats.writers.formats import Result, write_result
from app.services.results.behaviour import ActivityOut, ContactsOut
from app.services.results.exports import plays
from tests.api_client import fields, walk
from tests.tracks_made import along_x, made
from tests.videos_made import numbered_video, upload

ONE_PLAY = {"method": "median", "min_submissions": 1}


def rows(response):
    assert response.headers["content-type"] == "text/csv; charset=utf-8"
    return list(csv.DictReader(io.StringIO(response.text, newline="")))


def written(result, format_, **selection):
    return "".join(write_result(result, format_, Selection(**selection))).splitlines()


def test_formats_filters_and_etags(api):
    video = api.solved_video(method="median", pixels_per_mm=20)

    def get(query, etag=""):
        return api.call(
            "GET", f"/videos/{video}/consensus?{query}", headers={"If-None-Match": etag}
        )

    part = "ant=b&first_frame=150&last_frame=200"
    table = get(f"format=csv&{part}")
    assert table.text.splitlines() == [
        "ant,frame,x,y,confidence,support,time_s,x_mm,y_mm",
        "b,200,140.0,400.0,,2,6.666667,7.0,20.0",
    ]
    assert (
        'filename="colony_v1_960x540_30fps_consensus.csv"' in table.headers["content-disposition"]
    )
    assert "origin=top-left, y_axis=down, units=pixels" in table.headers["angryants-video"]
    (track,) = get(part).json()["tracks"]
    assert (track["mot_id"], [point["x_mm"] for point in track["points"]]) == (2, [7])
    # In frame 150 b is at (130, 400). Its box starts 30 px before that, and MOT counts from 1.
    assert get(f"format=mot&{part}").text.startswith("151,2,101.0,371.0,60.0,60.0,-1.0,-1,-1,-1\n")
    assert len(get("format=deeplabcut").text.splitlines()) == 4 + 1001

    queries = ["", part, "format=csv", "format=mot", "format=deeplabcut", f"format=csv&{part}"]
    etags = [get(query).headers["etag"] for query in queries]
    assert len(set(etags)) == len(queries)
    assert get("format=csv", etags[2]).status_code == 304
    api.ok("PATCH", f"/videos/{video}", {"pixels_per_mm": 10})
    assert rows(get("format=csv&version=1", etags[2]))[0]["x_mm"] == "10.0"

    for query in ["format=xlsx", "ant=c", "last_frame=1&first_frame=2", "min_confidence=0.5"]:
        assert fields(get(query)) == [query.split("=")[0]]


def test_plays_are_filtered_and_no_connection_is_held_between_them(api, database, monkeypatch):
    monkeypatch.setattr(plays, "_BATCH_POINTS", 11)
    video = api.video(**ONE_PLAY)
    first, second, other = (api.play(video, ant) for ant in "aab")
    api.ok("PATCH", f"/trajectories/{second}", {"excluded": True})

    def clicks(query):
        found = rows(api.call("GET", f"/videos/{video}/plays?first_frame=1000&{query}"))
        return [(int(row["play"]), row["frame"]) for row in found]

    assert clicks("") == [(first, "1000"), (other, "1000")]
    assert clicks("include=all&ant=a") == [(first, "1000"), (second, "1000")]
    assert fields(api.call("GET", f"/videos/{video}/plays?version=1"), 404) == ["version"]
    stream = plays.read_batches(database, [[first], [other, other + 1]], Selection())
    assert (next(stream).ant, database.engine.pool.checkedout()) == ("a", 0)
    with pytest.raises(NotFound, match="deleted"):
        next(stream)


def test_behaviour_is_served_with_names_as_text(api):
    ants = [{"name": "=1+1", "x": 100, "y": 100}, {"name": "<script>", "x": 100, "y": 140}]
    video = api.video(ants=ants, pixels_per_mm=10, **ONE_PLAY)
    api.play(video, "=1+1", walk())
    api.play(video, "<script>", walk(offset=40))
    api.recompute(video)

    def get(path):
        return api.call("GET", f"/videos/{video}/{path}")

    contacts = ContactsOut.model_validate(get("contacts").json(), by_name=True, extra="forbid")
    assert [(c.ant_b, c.last_frame, c.closest_mm) for c in contacts.items] == [("=1+1", 1000, 4)]
    assert get("contacts?within=39").json()["items"] == []
    activity = ActivityOut.model_validate(get("activity").json(), by_name=True, extra="forbid")
    assert [(ant.distance_mm, ant.speed_px_s) for ant in activity.items] == [(20, 6), (20, 6)]
    assert rows(get("contacts?format=csv&ant=<script>"))[0]["ant_b"] == "'=1+1"
    for path in ["activity?format=csv", "consensus?format=csv", "plays"]:
        assert {row["ant"] for row in rows(get(path))} == {"'=1+1", "<script>"}
    assert '<edge source="&lt;script&gt;" target="=1+1">' in get("network").text
    assert fields(get("plots/pie")) == ["kind"]


def test_a_media_file_gives_its_own_times_and_the_plots_background(api, tmp_path):
    times = [0, 0.1, 0.2, 0.3, 0.9, 1.0, 1.1]
    shape = {"width": 192, "height": 108, "fps": 6 / 1.1, "frame_count": 7, "frame_step": 2}
    video = api.video(**shape, ants=[{"name": "a", "x": 9, "y": 9}], **ONE_PLAY)
    api.play(video, "a", [{"frame": frame, "x": 9, "y": 9} for frame in (0, 2, 4, 6)])
    api.recompute(video)
    bare = api.call("GET", f"/videos/{video}/plots/occupancy")
    upload(api, video, numbered_video(tmp_path / "ants.mkv", 7, times=times))
    api.ok("POST", f"/videos/{video}/media/accept")
    table = rows(api.call("GET", f"/videos/{video}/consensus?format=csv"))
    assert [float(row["time_s"]) for row in table] == times[::2]
    assert api.ok("GET", f"/videos/{video}/versions/1")["step_times"] == pytest.approx(times[::2])
    unchanged = {"If-None-Match": bare.headers["etag"]}
    backed = api.call("GET", f"/videos/{video}/plots/occupancy", headers=unchanged)
    assert (backed.status_code, backed.headers["content-type"]) == (200, "image/png")
    assert backed.content != bare.content


def test_nothing_is_interpolated_across_a_point_that_was_filtered_out():
    tracks = made({"a": along_x(0, 2, 4, 6)}, step=2, confidence={"a": [1, 0.95, 0.3, 1]})
    result = Result(tracks, Recording())
    assert written(result, "deeplabcut", min_confidence=0.95)[4:] == [
        *["0,0.0,0.0,1.0", "1,1.0,0.0,0.95", "2,2.0,0.0,0.95"],
        *["3,,,", "4,,,", "5,,,", "6,6.0,0.0,1.0"],
    ]
    assert [row[0] for row in written(result, "mot", min_confidence=0.95)] == list("1237")
    assert written(result, "csv", min_confidence=0.95)[3] == "a,4,,,,0"
    with pytest.raises(InvalidInput, match="no ant named 'b'"):
        write_result(result, "csv", Selection(["b"]))  # before any piece is asked for


@pytest.mark.parametrize("format_", ["json", "csv", "deeplabcut", "mot"])
def test_a_long_track_is_written_in_small_pieces(format_):
    result = Result(made({"a": np.ones((45_000, 2))}, step=1), Recording(fps=30))
    sizes = [len(piece) for piece in write_result(result, format_, Selection())]
    assert max(sizes) < sum(sizes) / 2


@pytest.mark.parametrize(
    ("name", "plain", "full"),
    [
        ('../"; x=\r\nSet-Cookie: a', "x-Set-Cookie-a", "x-Set-Cookie-a"),
        ("Königin", "Konigin", "K%C3%B6nigin"),
        ("蚁" * 200, "video", "%E8%9A%81" * 40),
        ("🐜", "video", "video"),
    ],
)
def test_file_names_are_safe(name, plain, full):
    header = download_headers(name, 2, Recording(), "a.csv")["Content-Disposition"]
    assert header == f"attachment; filename=\"{plain}_v2_a.csv\"; filename*=UTF-8''{full}_v2_a.csv"
