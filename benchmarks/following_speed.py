"""The CPU time and memory of following ants in 1080p, beside decoding alone and OpenCV's CSRT.

python -m benchmarks.following_speed [--footage FOLDER --ant-length 52]

The footage is rendered, unless FOLDER holds a video.mp4 and its truth.csv. CSRT is not in the
OpenCV that the product installs: docs/following.md says how to add it for one run. Exits 1 if a
target is missed.
"""

import argparse
import resource
import sys
import time
from collections.abc import Callable
from functools import partial
from itertools import islice
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

import av
import cv2
import numpy as np

from app.cli.files import read_file
from app.cli.weighing import weigh
from app.consensus.model import Floats, Tracks
from app.consensus.tracklets import join_tracklets
from app.formats.tracks import read_tracks
from app.formats.video.frames import file_frames, file_size
from app.research.simulation.colony import first_sightings, generate_colony
from app.research.simulation.rendering import render_colony
from app.research.simulation.scene import Look, Scene
from app.vision.parts import follow_part
from app.vision.readability import read_ants

Result = TypeVar("Result")

_SHORT, _LONG, _ROUNDS = 130, 1300, 2
_SCENE = Scene(
    ants=20, width=1920, height=1080, frame_count=_LONG, speed=2, resting=0.3, rest_seconds=5
)


def _timed(work: Callable[[], Result]) -> tuple[float, Result]:
    started = time.process_time()
    result = work()
    return time.process_time() - started, result


def _decode(video: Path, frames: int) -> int:
    return sum(1 for _ in islice(file_frames(video), frames))


def _follow(video: Path, truth: Tracks, length: float, frames: int) -> Floats:
    """All that `angryants track` does between reading the starts and writing the rows."""
    starts = [start for start in first_sightings(truth) if start.frame < frames]
    reading = read_ants(partial(file_frames, video), starts, file_size(video), length)
    tracklets = follow_part(islice(file_frames(video), frames), reading.appearance, starts)
    dense = weigh(starts, [], join_tracklets(tracklets, length), length, frames)
    rows = np.array([dense.names.index(start.ant) for start in starts])
    return dense.at(np.arange(frames), rows).positions


def _csrt(video: Path, truth: Tracks, length: float, frames: int) -> Floats:
    """One tracker for each ant, from a box of an ant's length."""
    starts = [start for start in first_sightings(truth) if start.frame < frames]
    trackers = [getattr(cv2, "TrackerCSRT").create() for _ in starts]  # noqa: B009 (not in the stubs)
    positions, side = np.full((len(starts), frames, 2), np.nan), round(length)
    with av.open(str(video)) as container:
        for number, frame in enumerate(islice(container.decode(video=0), frames)):
            picture = frame.to_ndarray(format="bgr24")
            for ant, (start, tracker) in enumerate(zip(starts, trackers, strict=True)):
                box = round(start.x - side / 2), round(start.y - side / 2), side, side
                if number == start.frame:
                    tracker.init(picture, box)
                elif number > start.frame:
                    is_found, box = tracker.update(picture)
                    if not is_found:
                        continue
                positions[ant, number] = box[0] + box[2] / 2, box[1] + box[3] / 2
    return positions


def _lost_percent(positions: Floats, truth: Tracks, length: float) -> float:
    columns = truth.frames < positions.shape[1]
    true = truth.positions[:, columns]
    true = true[np.isfinite(true[..., 0]).any(axis=1)]
    error = np.linalg.norm(positions[:, truth.frames[columns]] - true, axis=2)
    return float(100 * (~(error <= length / 2))[np.isfinite(true[..., 0])].mean())


def _peak_megabytes(video: Path, truth: Tracks, length: float, frames: int) -> float:
    _follow(video, truth, length, frames)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def _measure(video: Path, truth: Tracks, length: float) -> bool:
    count = int(truth.frames[-1]) + 1
    short, follow = min(count, _SHORT), partial(_follow, video, truth, length)
    # A child inherits its parent's peak, so it comes from a server that stays small.
    with get_context("forkserver").Pool(1) as pool:
        memory = pool.apply(_peak_megabytes, (video, truth, length, count))
    lost = _lost_percent(follow(short), truth, length)  # this also loads the compiled loops
    runs: list[Callable[[], object]] = [partial(_decode, video, count)]
    runs += [partial(follow, count), partial(follow, short)]
    rounds = [[_timed(run)[0] for run in runs] for _ in range(_ROUNDS)]
    decoding, whole, first = map(min, zip(*rounds, strict=True))
    print(f"{len(truth.names)} ants, {count:,} frames: {count / whole:.0f} frames a CPU second")
    checks = {
        f"{whole / decoding:.2f} times the CPU of decoding (at most 3)": whole <= 3 * decoding,
        f"{memory:.0f} MB (under 1,000)": memory < 1000,
    }
    if count >= 10 * short:
        checks[f"10 times the frames: {whole / first:.1f} times the CPU (11)"] = whole <= 11 * first
    if hasattr(cv2, "TrackerCSRT"):
        seconds, positions = _timed(partial(_csrt, video, truth, length, short))
        its_lost = _lost_percent(positions, truth, length)
        checks[f"{seconds / first:.0f} times as fast as CSRT (20)"] = seconds >= 20 * first
        checks[f"lost in {short} frames: {lost:.2f}%, CSRT {its_lost:.2f}%"] = lost < its_lost
    else:
        print("CSRT is left out: it needs opencv-contrib-python-headless")
    for line, is_met in checks.items():
        print(line if is_met else f"{line}: MISSED")
    return all(checks.values())


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--footage", type=Path)
    parser.add_argument("--ant-length", type=float, default=52)
    arguments = parser.parse_args()
    cv2.setNumThreads(1)
    if folder := arguments.footage:
        truth = read_file(read_tracks, folder / "truth.csv", None)
        return _measure(folder / "video.mp4", truth, arguments.ant_length)
    with TemporaryDirectory() as scratch:
        colony, video = generate_colony(_SCENE, seed=1), Path(scratch) / "colony.mp4"
        render_colony(colony, video, look=Look(variety=0.08, noise=3))
        return _measure(video, colony.tracks(), _SCENE.ant_length)


if __name__ == "__main__":
    sys.exit(not main())
