"""Small files as trackers write them: by their own libraries where we have those."""

import io
import tempfile
import zipfile
from pathlib import Path

import h5py
import numpy as np

from app.formats.source import Source
from app.formats.trackers.hdf5_process import read_here

CASES = Path(__file__).parent / "cases"
# (animal, frame, 2). The second is lost in frame 2.
CENTRES = np.array([[[100.0 + 3 * f, 50 + 200 * a + f] for f in range(5)] for a in range(2)])
CENTRES[1, 2] = np.nan
PARTS = CENTRES[:, :, None] + np.array([[-8.0, -2], [0, 0], [8, 2]])  # (animal, frame, part, 2)


def read_hdf5(data):
    """In this process, which spares starting one. Returns the file and the warnings."""
    source = Source("a.h5", b"")
    return read_here(source, io.BytesIO(data)), source.warnings


def written(write, name="a.h5"):
    with tempfile.TemporaryDirectory() as folder:
        write(path := str(Path(folder, name)))
        return Path(path).read_bytes()


def edited(data, change):
    """`change` gets the open HDF5 file; with no `data`, an empty one."""
    buffer = io.BytesIO(data)
    with h5py.File(buffer, "r+" if data else "w") as file:
        change(file)
    return buffer.getvalue()


def sleap_labels(names=("a", "b")):
    import sleap_io as sio

    skeleton, video = (
        sio.Skeleton(["head", "thorax", "gaster"]),
        sio.Video("v.mp4", open_backend=False),
    )
    video.backend_metadata["shape"] = (5, 270, 480, 1)
    tracks = [name and sio.Track(name) for name in names]
    frames = [
        sio.LabeledFrame(
            video,
            frame,
            [
                sio.PredictedInstance.from_numpy(points, skeleton, score=0.9, track=track)
                for track, points in zip(tracks, PARTS[:, frame], strict=False)
                if np.isfinite(points).all()
            ],
        )
        for frame in range(5)
    ]
    return sio.Labels(frames)


def slp(labels=None):
    return written((labels or sleap_labels()).save, "a.slp")


def sleap_analysis(**layout):
    import sleap_io as sio

    return written(lambda path: sio.save_analysis_h5(sleap_labels(), path, **layout))


def deeplabcut_frame(individuals=("ind1", "Ameise ä")):
    import pandas as pd

    levels = [["DLC_resnet50"], individuals, ["head", "thorax", "gaster"], ["x", "y", "likelihood"]]
    names = ["scorer", "individuals", "bodyparts", "coords"]
    values = np.concatenate([PARTS, np.full((2, 5, 3, 1), 0.9)], axis=3)[: len(individuals) or 1]
    if not individuals:
        del levels[1], names[1]
    columns = pd.MultiIndex.from_product(levels, names=names)
    return pd.DataFrame(values.transpose(1, 0, 2, 3).reshape(5, -1), columns=columns)


def pandas_hdf5(frame, layout="table", **options):
    return written(lambda path: frame.to_hdf(path, key="df_with_missing", format=layout, **options))


def idtrackerai_hdf5(**attributes):
    def write(file):
        file["trajectories"] = CENTRES.transpose(1, 0, 2)
        file.attrs.update(attributes)

    return edited(b"", write)


def trex_npz(animal, cm_per_pixel=0.02, **arrays):
    """The second animal is found one frame later."""
    x, y = np.nan_to_num(CENTRES[animal, animal:] * (cm_per_pixel or 0.02), nan=np.inf).T
    columns = {"X#wcentroid": x, "Y#wcentroid": y, "X": x + 1, "Y": y, "missing": np.isinf(x) * 1.0}
    columns["frame"] = np.arange(animal, 5, dtype=np.float32)
    if cm_per_pixel:
        columns |= {"cm_per_pixel": [cm_per_pixel], "id": [animal], "video_size": [960.0, 540]}
    np.savez(buffer := io.BytesIO(), **columns | arrays)
    return buffer.getvalue()


def trex_csv(animal):
    arrays = np.load(io.BytesIO(trex_npz(animal, None)))
    names = ["frame", "X", "X#wcentroid", "Y", "Y#wcentroid", "frame", "missing"]
    header = ",".join(f"{name} (cm)" if name[0] in "XY" else name for name in names)
    table = np.column_stack([arrays[name] for name in names])
    np.savetxt(buffer := io.BytesIO(), table, "%.3f", ",", header=header, comments="")
    return buffer.getvalue()


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
