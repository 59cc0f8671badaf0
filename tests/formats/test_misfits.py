"""Files whose units, origin or frames are not the video's: the warning, and the cure it names."""

import unicodedata
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from app.analysis.recording import Recording
from app.consensus import Tracks
from app.errors import InvalidInput
from app.formats.misfits import track_misfits
from app.formats.plays import read_plays
from app.formats.sightings import sightings_on
from app.formats.source import Source
from app.formats.trackers import read_tracker
from tests.formats.tracker_files import CASES

VIDEO = Recording(30, 960, 540, 30, 1001, 50)
FRAMES = np.arange(1001)


def colony(ants, seed=0):
    random = np.random.default_rng(seed)
    phase, period = random.uniform(0, 7, (ants, 1, 2)), random.uniform(150, 400, (ants, 1, 2))
    positions = (480, 270) + np.sin(phase + FRAMES[:, None] / period) * (450, 250)
    return Tracks(tuple(map(str, range(ants))), FRAMES, positions)


def misfits(true, positions=None, frames=FRAMES, video=VIDEO, *, clicked=True):
    noise = np.random.default_rng(1).normal(0, 3, true.positions[:, ::50].shape)
    clicks = sightings_on(Tracks(true.names, FRAMES[::50], true.positions[:, ::50] + noise))
    positions = true.positions if positions is None else positions
    file = Tracks(true.names[: len(positions)], frames, positions)
    return " ".join(track_misfits(file, video, clicks if clicked else ()))


@pytest.mark.parametrize("ants", [1, 3, 50])
def test_the_likely_cause_is_named(ants):
    true = colony(ants)
    at = true.positions
    assert misfits(true) == misfits(true, at[:1]) == misfits(true, clicked=False) == ""
    offset = misfits(true, at - (120, 40)).split("an offset of about ")[1].split()
    assert_allclose([int(offset[0]), int(offset[4])], (120, 40), atol=2)
    assert float(misfits(true, at / 1.5).split("a scale of about ")[1]) == pytest.approx(1.5, 0.03)
    assert "its y seems to point up" in misfits(true, at * (1, -1) + (0, 540))
    shift = misfits(true, at[:, 200:], FRAMES[:-200]).split("a first frame of about ")[1].split()
    assert int(shift[0]) == pytest.approx(200, abs=3)
    assert "load it with an offset, a scale" in misfits(true, colony(ants, seed=5).positions)


def test_with_no_ants_to_compare_it_with():
    true = colony(5)

    def alone(*file, **facts):
        return misfits(true, *file, video=replace(VIDEO, **facts), clicked=False)

    at = true.positions
    assert "a scale of 960 in x and 540 in y" in alone(at / (960, 540))
    assert "smaller copy" in alone(at / 2)
    assert "millimetres; if so, load it with a scale of 8" in alone(at / 8, pixels_per_mm=8)
    assert "larger copy" in alone(at * 4)
    assert "a first frame of -1" in alone(at, FRAMES + 1)
    assert "a first frame of -1" in alone(at[:, :1000:50], FRAMES[:1000:50] + 1)
    assert "a stride" in alone(at[:, ::5], FRAMES[:201])
    assert "may be seconds" in alone(at[:, ::30], FRAMES[:34])


def test_zeros_for_absence_are_gaps_but_an_ant_may_walk_into_the_corner():
    source = Source.from_path(CASES / "trackers/absent-as-zero.csv")
    positions = read_tracker(source).positions
    assert np.nanmin(positions) > 0
    assert np.isnan(positions[..., 0]).sum() == source.data.count(b",0.0,0.0") > 0
    assert "taken to mean absence" in source.warnings[0]
    walk = Source("a", b"ant,frame,x,y\na,0,0,0\na,1,3,4\na,2,6,8\na,3,3,3\na,4,0,0\n")
    assert np.isfinite(read_tracker(walk).positions).all()
    assert not walk.warnings
    parts = Source("a", b"track,frame_idx,h.x,h.y,t.x,t.y\na,0,0,0,300,200\n")
    assert (read_tracker(parts).positions.tolist(), len(parts.warnings)) == ([[[300, 200]]], 1)
    clicks = Source("a", b"play,ant,frame,x,y\n1,a,0,300,200\n1,a,5,-1,-1\n1,a,9,310,200\n")
    assert np.isnan(read_plays(clicks)[0].points[:, 0]).tolist() == [False, True, False]


@pytest.mark.parametrize(("length", "is_kept"), [(3, True), (10, False)])
def test_an_ant_that_is_only_ever_at_zero_is_pointed_out(length, is_kept):
    rows = "".join(f"a,{frame},0,0\nb,{frame},90,90\n" for frame in range(length))
    source = Source("a", f"ant,frame,x,y\n{rows}".encode())
    assert np.isfinite(read_tracker(source).positions[0]).any() == is_kept
    assert "absence" in source.warnings[0]


def test_minus_999_is_absence_too():
    source = Source("a", b"ant,frame,x,y\na,0,100,200\na,1,-999,-999\na,2,102,200\n")
    assert np.isnan(read_tracker(source).positions[0, :, 0]).tolist() == [False, True, False]


@pytest.mark.parametrize(
    "rows",
    [
        "Total,3,30,30 a,0,1,2 a,1,2,3 b,0,5,5 b,1,6,6",
        "a,0,1,2 a,1,2,3 a_Total,1,3,5 b,0,5,5 b,1,6,6 Summe_b,1,11,11 Grand_Total,2,14,16",
        "a,0,1,2 a,1,2,3 b,0,5,5 b,1,6,6 Min,0,1,2 Max,1,6,6",
    ],
)
def test_a_spreadsheets_summary_rows_are_no_ants_wherever_they_stand(rows):
    source = Source("a", f"ant,frame,x,y {rows}".replace(" ", "\n").replace("_", " ").encode())
    tracks = read_tracker(source)
    assert tracks.names == ("a", "b")
    assert tracks.positions.tolist() == [[[1, 2], [2, 3]], [[5, 5], [6, 6]]]
    assert "taken for a summary" in source.warnings[0]


@pytest.mark.parametrize("rows", ["a,0,1,2\nMax,0,5,5", "a,0,1,2\na,1,2,3\nMax,0,5,5\nMax,1,6,6"])
def test_an_ant_may_be_called_max(rows):
    source = Source("a", f"ant,frame,x,y\n{rows}".encode())
    assert (read_tracker(source).names, source.warnings) == (("a", "Max"), [])


@pytest.mark.parametrize("names", [("7", "7.0"), ("a 1", "a\u00a01"), ("a", "a\u200b")])
def test_names_that_look_alike_stay_two_and_are_pointed_out(names):
    source = Source("a", "ant,frame,x,y\n{},0,1,2\n{},1,2,3".format(*names).encode())
    assert read_tracker(source).names == names
    assert "look alike" in source.warnings[0]


def test_a_name_in_two_unicode_forms_is_one_ant_unless_both_are_stored():
    source = Source.from_path(CASES / "plays/accents.csv")
    forms = [unicodedata.normalize(form, "Tedanoé") for form in ("NFC", "NFD")]
    assert len({play.ant for play in read_plays(source)}) == 2
    for form in forms:
        assert {p.ant for p in read_plays(replace(source, known_names=[form]))} == {form, "worker"}
    both = f"play,ant,frame,x,y\n1,{forms[0]},0,5,5\n2,{forms[1]},0,9,9\n".encode()
    assert [play.ant for play in read_plays(Source("a", both, known_names=forms))] == forms


@pytest.mark.parametrize("position", [b"214", b"214.5"])
def test_seconds_in_the_frame_column_are_told_how_to_give_times(position):
    data = (CASES / "plays/seconds.csv").read_bytes().replace(b"214", position)
    with pytest.raises(InvalidInput, match=r"line 3: .*frames are whole numbers.*time_s"):
        read_plays(Source("a.csv", data))


def test_times_in_seconds():
    source = Source("a", (CASES / "plays/seconds.csv").read_bytes().replace(b"frame", b"time_s"))
    assert (read_plays(source, VIDEO)[0].frames.tolist(), source.warnings) == ([0, 50, 100], [])
    measured = Recording(fps=1, frame_times=np.array([0, 1, 1.667, 3, 3.1, 3.333]))
    assert read_plays(source, measured)[0].frames.tolist() == [0, 2, 5]
    read_plays(source, Recording(fps=25))
    assert "check the rate" in source.warnings[0]
    with pytest.raises(InvalidInput, match="needs the video's rate"):
        read_plays(source)
