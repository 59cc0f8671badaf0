"""What trackers write by default is read with no export step."""

import io
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from app.analysis.recording import Recording
from app.errors import InvalidInput
from app.formats.alignment import Alignment, aligned_tracks
from app.formats.source import Source
from app.formats.trackers import read_tracker, read_tracker_files
from tests.formats import tracker_files as made
from tests.formats.tracker_files import CASES, CENTRES, PARTS, edited, read_hdf5

SHARED = Path(__file__).parents[3] / "shared/data"
needs_samples = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared/data is missing")
FOUND_LATER = CENTRES.copy()
FOUND_LATER[1, 0] = np.nan


def read_case(name):
    source = Source.from_path(CASES / "trackers" / f"{name}.csv")
    return read_tracker(source), source.warnings


def assert_read(data, names, positions=CENTRES):
    file, warnings = read_hdf5(data)
    assert (file.tracks.names, file.tracks.frames.tolist(), warnings) == (names, [*range(5)], [])
    assert_allclose(file.tracks.positions, positions)
    return file


@needs_samples
def test_each_real_sample_loads_and_sleaps_project_agrees_with_its_footage():
    samples = {p.name: read_tracker(Source.from_path(p)) for p in (SHARED / "trackers").iterdir()}
    assert all(np.isfinite(tracks.positions).any() for tracks in samples.values())
    truth = read_tracker(Source.from_path(SHARED / "footage/flies3/truth.csv"))
    assert np.median(np.linalg.norm(samples["sleap.slp"].positions - truth.positions, axis=2)) < 6.7
    as_hdf5, as_csv = (samples[f"idtrackerai.{ending}"] for ending in ("h5", "csv"))
    assert as_hdf5.names == as_csv.names
    assert_allclose(as_hdf5.positions, as_csv.positions, atol=1e-3)
    assert samples["sleap.analysis.h5"].positions.shape == (2, 3000, 2)
    assert samples["trex.csv"].positions[0, 0].tolist() == [9.419, 3.909]


def test_a_sleap_project():
    assert assert_read(made.slp(), ("a", "b")).picture == (480, 270)
    assert_read(made.slp(made.sleap_labels(["a", "a"])), ("a", "a (2)"))
    assert_read(made.slp(made.sleap_labels([None])), ("1",), CENTRES[:1])
    oldest = edited(made.slp(), lambda file: file["metadata"].attrs.modify("format_id", 1.0))
    assert_read(oldest, ("a", "b"), CENTRES - 0.5)
    with pytest.raises(InvalidInput, match="none has a track"):
        read_hdf5(made.slp(made.sleap_labels([None, None])))


def test_in_a_sleap_project_a_correction_wins_and_hidden_parts_do_not_count():
    import sleap_io as sio

    labels, expected = made.sleap_labels(), CENTRES.copy()
    corrected = sio.Instance.from_numpy(PARTS[0, 1] + 20, labels.skeleton, track=labels.tracks[0])
    corrected.points["visible"][0] = False
    labels[1].instances.insert(0, corrected)
    expected[0, 1] += (24, 21)
    assert_read(made.slp(labels), ("a", "b"), expected)

    labels[3].instances[1].track = labels.tracks[0]
    file, warnings = read_hdf5(made.slp(labels))
    assert np.isnan(file.tracks.positions[:, 3]).all()
    assert "two instances in one frame, first in frame 3" in warnings[0]

    labels.videos.append(other := sio.Video("other.mp4", open_backend=False))
    labels[4].video = other
    with pytest.raises(InvalidInput, match="several videos"):
        read_hdf5(made.slp(labels))


@pytest.mark.parametrize(
    "layout",
    [{}, {"preset": "standard"}, {"xy_dim": 0, "track_dim": 1, "node_dim": 2, "frame_dim": 3}],
)
def test_sleaps_analysis_file_with_named_axes(layout):
    assert_read(made.sleap_analysis(**layout), ("a", "b"))


@pytest.mark.parametrize("axes", [(0, 3, 2, 1), (1, 2, 3, 0)])
def test_sleaps_analysis_file_in_either_older_order(axes):
    def write(file):
        file.update(tracks=PARTS.transpose(axes), node_names=[b"h", b"t", b"g"])
        file["track_names"] = [b"a", b"b"]

    assert_read(edited(b"", write), ("a", "b"))


@pytest.mark.parametrize("layout", ["table", "fixed"])
def test_deeplabcuts_hdf5(layout):
    frame, expected = made.deeplabcut_frame(), CENTRES.copy()
    assert_read(made.pandas_hdf5(made.deeplabcut_frame(()), layout), ("1",), CENTRES[:1])
    frame.iloc[0, :3] = 900, 900, 0.01
    expected[0, 0] += (4, 1)
    for coordinate in ("x", "y", "likelihood"):  # of another type, so in a block of their own
        frame["DLC_resnet50", "single", "nest", coordinate] = np.float32(1)
    assert_read(made.pandas_hdf5(frame, layout, complevel=1), ("ind1", "Ameise ä"), expected)
    assert read_hdf5(made.pandas_hdf5(frame[3:], layout))[0].tracks.frames.tolist() == [3, 4]
    with pytest.raises(InvalidInput, match="not a video's frames"):
        read_hdf5(made.pandas_hdf5(frame.rename(index="img{}.png".format), layout))


def test_idtrackerais_hdf5_and_its_other_csv_layouts():
    assert_read(made.idtrackerai_hdf5(), ("1", "2"))
    labelled = made.idtrackerai_hdf5(identities_labels=["queen", "w"], width=480, height=270)
    assert assert_read(labelled, ("queen", "w")).picture == (480, 270)
    assert read_case("idtrackerai-one")[0].positions.tolist() == [[[10, 20], [11, 20]]]
    tidy, warnings = read_case("idtrackerai-tidy")
    assert_allclose(tidy.positions, [[[10, 20], [11, 20]], [[100, 200], [np.nan] * 2]])
    assert not warnings


def test_sleaps_csv_when_proofread_padded_or_summed():
    proofread, warnings = read_case("sleap-proofread")
    assert (proofread.positions[0, 1].tolist(), warnings) == ([19, 22], [])
    padded, warnings = read_case("sleap-padded")
    assert (padded.names, warnings) == (("track_0", "track_1"), [])
    summed, [warning] = read_case("sleap-total")
    assert (summed.names, summed.frames.tolist()) == (("a",), [0, 1, 2])
    assert "line 5: the row 'Total' was taken for a summary" in warning
    assert read_tracker(Source("a", b"ant,frame,x,y\nSum,0,5,5\nSum,1,5,6\n")).names == ("Sum",)


@pytest.mark.parametrize("column", ["video", "video_path", "video_idx"])
def test_sleaps_csv_of_several_videos_is_refused(column):
    text = f"{column},track,frame_idx,head.x,head.y\n0,a,0,1,2\n1,a,1,3,4\n"
    with pytest.raises(InvalidInput, match="line 3: this holds the tracks of several videos"):
        read_tracker(Source("a.csv", text.encode()))


def test_sleaps_layout_of_a_row_a_frame_is_not_taken_for_one_animal():
    text = b"frame_idx,inst0.head.x,inst0.head.y,inst1.head.x,inst1.head.y\n0,1,2,300,400\n"
    with pytest.raises(InvalidInput, match="all of a frame's animals in one row"):
        read_tracker(Source("a.csv", text))


def test_trexs_zipped_folder_is_read_in_pixels():
    np.savez(posture := io.BytesIO(), frames=[0], outline_points=[1])
    files = {f"data/v_id{animal}.npz": made.trex_npz(animal) for animal in (1, 0)}
    files |= {"data/v_posture_id0.npz": posture.getvalue(), "__MACOSX/._v_id0.npz": b"\0"}
    source = Source("data.zip", made.zipped(files))
    tracks = read_tracker(source)
    assert tracks.names == ("0", "1")
    assert_allclose(tracks.positions, FOUND_LATER)
    assert ["v_posture_id0.npz" in warning for warning in source.warnings] == [True]


@pytest.mark.parametrize("write", [made.trex_csv, lambda animal: made.trex_npz(animal, None)])
@pytest.mark.parametrize(
    ("scale", "per_mm", "factor", "warning"),
    [
        ((50, 50), 9, 1, ""),
        (None, 5, 1, "as 50 pixels each"),
        (None, None, 0.02, "taken as pixels"),
    ],
)
def test_trexs_centimetres_without_a_scale_of_their_own(write, scale, per_mm, factor, warning):
    sources = [Source(f"v_fish{animal}.x", write(animal)) for animal in range(2)]
    video = Recording(width=960, height=540, pixels_per_mm=per_mm)
    tracks = aligned_tracks(sources[0], read_tracker_files(sources), Alignment(scale), video)
    assert tracks.names == ("0", "1")
    assert_allclose(tracks.positions, FOUND_LATER * factor)
    assert [warning in text for text in sources[0].warnings] == [True] * bool(warning)


def test_trexs_interpolated_positions_are_gaps():
    tracks = read_tracker(Source("a.npz", made.trex_npz(0, missing=[0, 1, 0, 0, 0])))
    assert np.isnan(tracks.positions[0, :, 0]).tolist() == [False, True, False, False, False]


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        (made.trex_npz(0), "animal '0' is also in"),
        (made.trex_csv(1), "only one of this and v_id0 states its scale"),
        (b"ant,frame,x,y\na,0,1,2\n", "only TRex's files are read together"),
    ],
    ids=["twice", "mixed", "other"],
)
def test_files_that_do_not_belong_together(second, cause):
    with pytest.raises(InvalidInput, match=cause):
        read_tracker_files([Source("v_id0", made.trex_npz(0)), Source("v_id1", second)])
