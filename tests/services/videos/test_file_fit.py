"""Loaded files are held against the video, and can be scaled and shifted."""

from unicodedata import normalize

from numpy.testing import assert_allclose

from app.formats.source import Source
from app.formats.trackers import read_tracker
from app.services.plays.imports import import_plays_file
from tests.api_client import fields, walk
from tests.formats import tracker_files as made
from tests.formats.tracker_files import CASES

VIDEO = {"frame_count": 501, "frame_step": 50, "ant_length": 30, "ants": []}
STARTS = [(400, 200), (800, 300), (500, 450)]
ANTS = [{"name": name, "x": x, "y": y} for name, (x, y) in zip("abc", STARTS, strict=True)]


def load(api, video, case, **params):
    content = (CASES / "trackers" / f"{case}.csv").read_bytes()
    return api.ok("PUT", f"/videos/{video}/tracker", content=content, params=params)


def starts(api, video):
    return [(ant["x"], ant["y"]) for ant in api.ok("GET", f"/videos/{video}")["ants"]]


def import_file(api, video, data):
    with api.database.transaction() as session:
        source = Source("a.csv", data)
        return import_plays_file(session, video, source), source.warnings


def test_shares_of_the_picture_are_pointed_out_and_scaling_moves_the_ants_they_gave(api):
    video = api.video(**VIDEO)
    [warning] = load(api, video, "units-0-to-1")["warnings"]
    assert "shares of the picture" in warning

    assert load(api, video, "units-0-to-1", scale_x=960, scale_y=540)["warnings"] == []

    assert_allclose(sorted(starts(api, video)), sorted(STARTS), atol=0.1)
    refused = api.call("PUT", f"/videos/{video}/tracker?scale=0", content=b"")
    assert fields(refused) == ["scale"]


def test_a_crop_meets_no_ant_until_it_is_shifted(api):
    video = api.video(**VIDEO | {"ants": ANTS})
    [warning] = load(api, video, "cropped")["warnings"]
    assert "meets no ant" in warning
    assert "an offset of about 300 in x and 150 in y" in warning
    assert import_file(api, video, (CASES / "plays/for-cropped.csv").read_bytes())[1] == []

    assert load(api, video, "cropped", offset_x=300, offset_y=150)["warnings"] == []

    api.recompute(video)
    assert [track["ant"] for track in api.consensus(video)["tracks"]] == ["a", "b", "c"]
    late = load(api, video, "cropped", first_frame=-10, stride=2)
    assert (late["first_frame"], late["last_frame"], starts(api, video)) == (0, 990, STARTS)


def test_zeros_are_gaps_and_padding_is_no_cause_for_a_warning(api):
    [warning] = load(api, api.video(**VIDEO), "absent-as-zero")["warnings"]
    assert "absence" in warning
    assert load(api, api.video(**VIDEO), "sleap-padded")["warnings"] == []


def test_trexs_files_in_one_form_and_a_smaller_copy_that_names_its_size(api):
    path = f"/videos/{api.video(**VIDEO)}/tracker"
    files = [("file", (f"v_fish{animal}.csv", made.trex_csv(animal))) for animal in range(2)]
    loaded = api.ok("PUT", path, files=files, params={"scale": 50})
    assert (loaded["format"], loaded["names"], loaded["warnings"]) == ("trex", ["0", "1"], [])
    stored = read_tracker(Source("a", api.call("GET", path, params={"format": "csv"}).content))
    assert_allclose(stored.positions[:, 1:], made.CENTRES[:, 1:])

    [warning] = api.ok("PUT", path, content=made.idtrackerai_hdf5(width=480, height=270))[
        "warnings"
    ]
    assert "a scale of 2 in x and 2 in y" in warning


def test_plays_in_shares_or_seconds_and_names_in_another_unicode_form(api):
    video = api.video(**VIDEO | {"ants": ANTS})
    _, [warning] = import_file(api, video, (CASES / "plays/units-0-to-1.csv").read_bytes())
    assert "shares of the picture" in warning

    stored = normalize("NFD", "Zoé")
    video = api.video(ants=[{"name": stored, "x": 100, "y": 100}], capture_fps=2)
    text = "play,player,ant,time_s,x,y\n1,René,Zoé,0,100,100\n1,René,Zoé,50,120,100\n"
    for form, added in (("NFC", 1), ("NFD", 0)):
        counts, warnings = import_file(api, video, normalize(form, text).encode())
        assert (counts.added, warnings) == (added, [])
    play = {"play": "2", "player": "p", "ant": normalize("NFC", stored), "points": walk()}
    api.ok("POST", f"/videos/{video}/imports", {"plays": [play]})
    items = api.ok("GET", f"/videos/{video}/trajectories")["items"]
    assert [(item["ant"], item["points"][1]["frame"]) for item in items] == [(stored, 100)] * 2
