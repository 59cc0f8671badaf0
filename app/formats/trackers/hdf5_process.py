"""Reads an HDF5 file in a process of its own: a damaged one can crash the library, or hang it."""

import json
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

import numpy as np
import psutil

import app
from app.consensus.model import Tracks
from app.errors import InvalidInput, Unavailable
from app.formats.source import Source
from app.formats.tracks import TrackerFile

_CPU_SECONDS, _CPU_SECONDS_PER_MB, _MOST_CPU_SECONDS = 4, 10, 300
_MOST_MEMORY = 4 * 2**30
_DAMAGED = "this HDF5 file is damaged, or was not copied whole"


def read_in_process(source: Source) -> TrackerFile:
    environment = os.environ | {
        "PYTHONPATH": str(Path(app.__file__).parents[1]),
        "HDF5_PLUGIN_PRELOAD": "::",  # a file may not have filter libraries loaded
        "OPENBLAS_NUM_THREADS": "1",
    }
    command = [sys.executable, "-P", "-m", "app.formats.trackers.hdf5_process"]
    seconds = min(_CPU_SECONDS + _CPU_SECONDS_PER_MB * len(source.data) / 1e6, _MOST_CPU_SECONDS)
    try:
        with TemporaryFile() as given, TemporaryFile() as answer:
            given.write(source.data)
            given.seek(0)
            child = subprocess.Popen(
                command, stdin=given, stdout=answer, stderr=subprocess.DEVNULL, env=environment
            )
            if not _ends_well(child, seconds):
                raise source.error(f"{_DAMAGED}: reading it crashed, or outgrew its time or memory")
            answer.seek(0)
            return _receive(source, answer)
    except OSError as error:
        raise Unavailable(f"{source.name}: cannot be read just now: {error.strerror}") from None


def _ends_well(child: "subprocess.Popen[bytes]", cpu_seconds: float) -> bool:
    try:
        while True:
            with suppress(subprocess.TimeoutExpired):
                return child.wait(0.1) == 0
            with suppress(psutil.Error):
                usage = psutil.Process(child.pid)
                if usage.cpu_times().user > cpu_seconds or usage.memory_info().rss > _MOST_MEMORY:
                    return False
    finally:
        child.kill()
        child.wait()


def _receive(source: Source, answer: IO[bytes]) -> TrackerFile:
    with np.load(answer, allow_pickle=False) as arrays:
        head = json.loads(arrays["head"].item())
        if "error" in head:
            raise InvalidInput(source.name + head["error"])
        source.warnings.extend(source.name + warning for warning in head["warnings"])
        tracks = Tracks(tuple(head["names"]), arrays["frames"], arrays["positions"])
    return TrackerFile(head["format"], tracks, head["picture"] and tuple(head["picture"]))


def read_here(source: Source, file: IO[bytes]) -> TrackerFile:
    """What the child does. `source` only names the `file`, and takes the warnings."""
    import h5py  # only the child needs it

    from app.formats.trackers import deeplabcut_hdf5, idtrackerai, sleap_hdf5
    from app.formats.trackers.hdf5 import Hdf5File

    try:
        size = file.seek(0, os.SEEK_END)
        with h5py.File(file, "r") as root, np.errstate(all="ignore"):
            content = Hdf5File(source, root, size)
            if content.has("instances") and content.has("frames"):
                return sleap_hdf5.read_project(content)
            if content.has("tracks") and content.has("node_names"):
                return sleap_hdf5.read_analysis(content)
            if content.has("trajectories"):
                return idtrackerai.read_hdf5(content)
            return deeplabcut_hdf5.read(content)
    except InvalidInput:
        raise
    except Exception as error:  # h5py and NumPy answer a damaged layout with errors of every kind
        raise source.error(f"{_DAMAGED} ({ascii(str(error))[1:-1][:150]})") from None


def _answer() -> None:
    source = Source("", b"")
    try:
        format_, tracks, picture, _ = read_here(source, sys.stdin.buffer)
    except InvalidInput as error:
        np.savez(sys.stdout.buffer, head=json.dumps({"error": str(error)}))
        return
    head = {"format": format_, "names": tracks.names, "picture": picture}
    text = json.dumps(head | {"warnings": source.warnings})
    np.savez(sys.stdout.buffer, head=text, frames=tracks.frames, positions=tracks.positions)


if __name__ == "__main__":
    _answer()
