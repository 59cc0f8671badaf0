"""A damaged or hostile tracker's file gives sound tracks or a clear refusal, and runs no code."""

import io
import pickle
import struct
from functools import cache

import h5py
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.errors import InvalidInput
from app.formats.columns import MAX_COORDINATE, MAX_FRAME
from app.formats.source import Source
from app.formats.trackers import hdf5_process, read_tracker
from tests.formats import tracker_files as made
from tests.formats.tracker_files import CASES, edited, read_hdf5

HDF5 = {
    "slp": made.slp,
    "analysis": made.sleap_analysis,
    "table": lambda: made.pandas_hdf5(made.deeplabcut_frame()),
    "fixed": lambda: made.pandas_hdf5(made.deeplabcut_frame(), "fixed"),
    "idtrackerai": lambda: made.idtrackerai_hdf5(identities_labels=["a", "b"], width=9, height=9),
}
OTHERS = {
    "npz": lambda: made.trex_npz(1),
    "zip": lambda: made.zipped({f"v_id{n}.npz": made.trex_npz(n) for n in range(2)}),
    "trex": lambda: made.trex_csv(1),
    **{
        name: (CASES / "trackers" / f"{name}.csv").read_bytes
        for name in ("idtrackerai-one", "idtrackerai-tidy", "sleap-proofread", "sleap-total")
    },
}
ODD_VALUES = [-1, 2**40, np.nan, 1e300, "text", b"[", [], [[1, 2]], [b"[0]"], np.ones((2, 2, 2, 2))]
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=60)


@cache
def sample(kind):
    return (HDF5 | OTHERS)[kind]()


def assert_sound_or_refused(read):
    try:
        tracks = read()
    except InvalidInput as error:
        assert str(error).startswith("a.") and str(error).isprintable()
        return
    assert tracks.positions.shape == (len(set(tracks.names)), len(tracks.frames), 2)
    assert all(tracks.names) and (np.diff(tracks.frames) > 0).all()
    assert 0 <= tracks.frames[0] <= tracks.frames[-1] <= MAX_FRAME
    assert not (np.abs(tracks.positions) > MAX_COORDINATE).any()
    assert (np.isnan(tracks.positions[..., 0]) == np.isnan(tracks.positions[..., 1])).all()


def damaged(data, seed):
    random, data = np.random.default_rng(seed), bytearray(data)
    used = np.flatnonzero(np.frombuffer(data, np.uint8))  # much of an HDF5 file is padding
    for place in random.choice(used[4:], random.integers(1, 5)):
        data[place] = random.choice([0, 255, random.integers(256), *b",;\n-e9"])
    return bytes(data[: random.integers(5, len(data))] if random.random() < 0.1 else data)


@pytest.mark.parametrize("kind", OTHERS)
@seeded
@given(seed=st.integers(0, 2**32))
def test_damaged_bytes(kind, seed):
    assert_sound_or_refused(lambda: read_tracker(Source("a.x", damaged(sample(kind), seed))))


@pytest.mark.parametrize("kind", HDF5)
def test_damaged_hdf5_bytes(kind):
    """Few, since each starts a process."""
    for seed in range(2):
        source = Source("a.h5", damaged(sample(kind), seed))
        assert_sound_or_refused(lambda source=source: read_tracker(source))


@pytest.mark.parametrize("kind", HDF5)
@seeded
@given(data=st.data())
def test_hdf5_with_a_part_removed_or_changed(kind, data):
    def change(file):
        file.visit((paths := []).append)
        path, value = data.draw(st.sampled_from(paths)), data.draw(st.sampled_from(ODD_VALUES))
        item, how = (
            file[path],
            data.draw(st.sampled_from(["remove", "replace", "attribute", "cell"])),
        )
        if how == "attribute":
            item = item if item.attrs else file
            item.attrs[data.draw(st.sampled_from([*item.attrs] or ["dims"]))] = value
        elif how == "cell" and getattr(item, "size", 0) and not item.dtype.hasobject:
            cells = bytearray(np.asarray(item[()], item.dtype).tobytes())
            cells[data.draw(st.integers(0, len(cells) - 1))] = data.draw(st.integers(0, 255))
            item[...] = np.frombuffer(cells, item.dtype).reshape(item.shape)
        else:
            del file[path]
            if how == "replace":
                file[path] = value

    changed = edited(sample(kind), change)
    assert_sound_or_refused(lambda: read_hdf5(changed)[0].tracks)


def test_a_file_that_hangs_the_hdf5_library_is_refused(monkeypatch):
    monkeypatch.setattr(hdf5_process, "_CPU_SECONDS", 1)
    data = bytearray(sample("idtrackerai"))
    heap = data.index(b"GCOL")
    data[heap + 16 : heap + 32] = bytes(16)  # an object of no size, which it never gets past
    with pytest.raises(InvalidInput, match=r"a\.h5: this HDF5 file is damaged"):
        read_tracker(Source("a.h5", bytes(data)))


@pytest.mark.parametrize("way", ["link", "soft link", "virtual", "storage"])
def test_nothing_is_read_from_another_file(way, tmp_path):
    (other := tmp_path / "other.h5").write_bytes(sample("idtrackerai"))

    def write(file):
        if way == "virtual":
            layout = h5py.VirtualLayout((5, 2, 2), float)
            layout[:] = h5py.VirtualSource(other, "trajectories", (5, 2, 2))
            file.create_virtual_dataset("trajectories", layout)
        elif way == "storage":
            file.create_dataset("trajectories", (5, 2, 2), "u1", external=[(other, 0, 20)])
        else:
            file["beyond"] = h5py.ExternalLink(other, "/")
            soft = h5py.SoftLink("/beyond/trajectories")
            file["trajectories"] = (
                h5py.ExternalLink(other, "trajectories") if way == "link" else soft
            )

    with pytest.raises(InvalidInput, match=r"is a link|stored in another file"):
        read_hdf5(written_to_disk(write))


def written_to_disk(write):
    def save(path):
        with h5py.File(path, "w") as file:
            write(file)

    return made.written(save)


def test_no_pickle_is_run(tmp_path):
    class Touch:
        def __reduce__(self):
            return (tmp_path / "ran").touch, ()

    pickled = pickle.dumps([Touch()], 0)

    def relabel(file):
        file["df_with_missing/table"].attrs["values_block_0_kind"] = np.bytes_(pickled)

    np.save(npy := io.BytesIO(), {"trajectories": Touch()})
    with pytest.raises(InvalidInput, match="analyze_videos_converth5_to_csv"):
        read_hdf5(edited(sample("table"), relabel))
    for data, cause in (
        (npy.getvalue(), "idtrackerai_format SESSION --formats h5"),
        (pickle.dumps(Touch()), "a Python pickle"),
        (made.trex_npz(0, frame=np.array([Touch()])), "pickles are never loaded"),
    ):
        with pytest.raises(InvalidInput, match=cause):
            read_tracker(Source("a", data))
    assert not (tmp_path / "ran").exists()


def test_a_small_file_that_claims_a_huge_array():
    for frames in (10**6, 10**15):
        claim = {
            "name": "trajectories",
            "shape": (frames, 2, 2),
            "dtype": "f8",
            "chunks": (9, 2, 2),
        }
        with pytest.raises(InvalidInput, match="claims the shape"):
            read_hdf5(edited(b"", lambda file, claim=claim: file.create_dataset(**claim)))
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**12,)}
    np.lib.format.write_array_header_1_0(npy := io.BytesIO(), header)
    with pytest.raises(InvalidInput, match="claims the shape"):
        read_tracker(Source("a.npz", made.zipped({"X.npy": npy.getvalue()})))
    archive = bytearray(made.zipped({"v_id0.csv": b"0"}))
    struct.pack_into("<I", archive, archive.index(b"PK\x01\x02") + 24, 2**31)
    with pytest.raises(InvalidInput, match="claims to unpack to 2,147,483,648 bytes"):
        read_tracker(Source("a.zip", bytes(archive)))
