"""DeepLabCut's HDF5: a pandas frame in table or fixed format, read without pandas.

pandas would unpickle the file's attributes, which runs whatever code they name.
"""

import pickletools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.consensus.model import Floats
from app.formats.source import quoted
from app.formats.trackers.deeplabcut import likely_centre, without_landmarks
from app.formats.trackers.hdf5 import Hdf5File, as_texts
from app.formats.tracks import TrackerFile, tracks_from_arrays

Label = tuple[str, ...]  # scorer, perhaps individual, body part, coordinate
Frame = tuple[NDArray[Any], list[tuple[Label, Floats]]]  # its index, and its columns

_EXPORT = "export it as CSV with deeplabcut.analyze_videos_converth5_to_csv"
_LITERALS = {"UNICODE", "BINUNICODE", "SHORT_BINUNICODE", "STRING", "BINSTRING", "SHORT_BINSTRING"}
_LITERALS |= {"INT", "LONG", "BININT", "BININT1", "BININT2"}
_LIST_STEPS = {"PROTO", "FRAME", "LIST", "EMPTY_LIST", "APPEND", "APPENDS", "STOP"}


def read(file: Hdf5File) -> TrackerFile:
    source = file.source
    keys = [key for key in file.members() if file.attribute(key, "pandas_type") is not None]
    if not keys:
        held = ", ".join(map(quoted, file.members()[:8])) or "nothing"
        raise source.error(
            f"this HDF5 is not SLEAP's, DeepLabCut's or idtracker.ai's: it has {held}"
        )
    if len(keys) > 1:
        raise source.error(
            f"it holds several tables, {', '.join(map(quoted, keys[:8]))}; {_EXPORT}"
        )
    index, columns = (_table if file.has(f"{keys[0]}/table") else _fixed)(file, keys[0])
    if index.dtype.kind not in "iu":
        raise source.error("its rows are not a video's frames; load what analyze_videos wrote")
    animals = without_landmarks(_animals(file, columns))
    positions = np.empty((len(animals), len(index), 2))
    for row, parts in zip(positions, animals.values(), strict=True):
        points = np.stack([np.column_stack([part["x"], part["y"]]) for part in parts.values()])
        likelihood = [part.get("likelihood", np.ones(len(index))) for part in parts.values()]
        row[:] = likely_centre(source, points.astype(float), np.stack(likelihood))
    return TrackerFile("deeplabcut", tracks_from_arrays(source, list(animals), index, positions))


def _animals(
    file: Hdf5File, columns: list[tuple[Label, Floats]]
) -> dict[str, dict[str, dict[str, Floats]]]:
    """The columns by individual, body part and coordinate."""
    animals: dict[str, dict[str, dict[str, Floats]]] = {}
    for label, values in columns:
        if len(label) not in (3, 4):
            raise file.source.error("its columns are not DeepLabCut's scorer, bodyparts and coords")
        name = label[1] if len(label) == 4 else "1"
        part = animals.setdefault(name, {}).setdefault(label[-2], {})
        if part.setdefault(label[-1], values) is not values:
            raise file.source.error(f"more than one column is {quoted(' '.join(label[1:]))}")
    for parts in animals.values():
        for name, part in parts.items():
            if part.keys() & {"x", "y", "z"} != {"x", "y"}:
                raise file.source.error(f"{quoted(name)} needs an x and a y in pixels, and no z")
    return animals


def _table(file: Hdf5File, key: str) -> Frame:
    records, columns = file.array(f"{key}/table"), list[tuple[Label, Floats]]()
    for block in records.dtype.names or ():
        if block.startswith("values_block_"):
            labels = _pickled_labels(file, bytes(file.attribute(f"{key}/table", f"{block}_kind")))
            columns += zip(labels, records[block].reshape(-1, len(labels)).T, strict=True)
    return records["index"], columns


def _fixed(file: Hdf5File, key: str) -> Frame:
    if not (file.has(f"{key}/axis1") and file.has(f"{key}/axis0_level0")):
        raise file.source.error("its table is not of frames and body parts, as DeepLabCut's are")
    columns = list[tuple[Label, Floats]]()
    for number in range(int(file.attribute(key, "nblocks"))):
        items, levels = f"block{number}_items", []
        for level in range(int(file.attribute(key, f"{items}_nlevels"))):
            names = _numbers_or_text(file, f"{key}/{items}_level{level}")
            codes = file.array(f"{key}/{items}_label{level}")
            levels.append(np.array(as_texts(names))[codes].tolist())
        values = _numbers_or_text(file, f"{key}/block{number}_values")
        columns += zip(zip(*levels, strict=True), values.T, strict=True)
    return file.array(f"{key}/axis1"), columns


def _numbers_or_text(file: Hdf5File, path: str) -> NDArray[Any]:
    if file.dataset(path).dtype.hasobject:
        raise file.source.error(f"it holds pickled objects, which are never loaded; {_EXPORT}")
    return file.array(path)


def _pickled_labels(file: Hdf5File, pickled: bytes) -> list[Label]:
    """The tuples in a pickled list, from its opcodes alone. Nothing is imported or called."""
    labels: list[Label] = []
    memo: dict[int, Any] = {}
    pending: list[str] = []
    last: Any = None
    for opcode, argument, _ in pickletools.genops(pickled):
        name = opcode.name
        if name in _LITERALS or name.endswith("GET"):
            last = str(argument) if name in _LITERALS else memo[int(argument or 0)]
            (labels if isinstance(last, tuple) else pending).append(last)
        elif name.startswith("TUPLE"):
            labels.append(last := tuple(pending))
            pending = []
        elif name.endswith("PUT") or name == "MEMOIZE":
            memo[len(memo) if argument is None else argument] = last
        elif name != "MARK" and name not in _LIST_STEPS:
            cause = "its column labels are pickled objects, which are never loaded"
            raise file.source.error(f"{cause}; {_EXPORT}")
    return labels + [(text,) for text in pending]
