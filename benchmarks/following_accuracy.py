"""How well ants are followed in rendered footage that is made to be hard, alone and with plays.

python -m benchmarks.following_accuracy [--picture docs/images/following.png]

Two simulated players click on each ant in every 50th frame. Exits 1 if over 1% of the sure points
of any run are lost.
"""

import argparse
import sys
from functools import partial
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

import av
import numpy as np
from PIL import Image, ImageDraw

from app.analysis.dense import Points
from app.cli.weighing import weigh
from app.consensus import Play
from app.consensus.model import Tracks
from app.consensus.tracklets import join_tracklets
from app.formats.video.frames import file_frames
from app.research.simulation.colony import first_sightings, generate_colony
from app.research.simulation.rendering import render_colony
from app.research.simulation.scene import CLUTTERED_NEST, Look, Scene
from app.vision.parts import follow_part
from app.vision.readability import read_ants

_SEED, _FRAME_STEP, _CLICK_ERROR, _SURE = 101, 50, 0.06, 0.9
_NEST = partial(Scene, width=480, height=270, ant_length=30, frame_count=1500)
_BUSY = partial(Scene, frame_count=500, speed=2, resting=0.2, rest_seconds=3, meetings=6)
_CASES = {
    "crowded nest": (_NEST(), Look(variety=0.08, noise=2)),
    "10 px, running": (_BUSY(60, 320, 180, 10), Look(variety=0.08, noise=3)),
    "bright, changing light, reflections": (
        _BUSY(20, 480, 270, 24),
        Look(is_bright=True, light_change=0.6, reflections=0.5, noise=3),
    ),
    "leaving and late": (_BUSY(20, 480, 270, 24, leaving=0.3, late=0.2, away_seconds=4), Look()),
    "crowded, half painted": (_NEST(speed=0.6, resting=0.6, frame_count=750), Look(painted=0.5)),
    "cluttered nest": (_NEST(frame_count=2), CLUTTERED_NEST),
}


def _plays(truth: Tracks, length: float) -> list[Play]:
    random, plays = np.random.default_rng(_SEED), []
    for ant, path in zip(truth.names, truth.positions, strict=True):
        first = np.isfinite(path[:, 0]).argmax()
        frames = np.union1d(truth.frames[::_FRAME_STEP], [first, truth.frames[-1]])
        frames = frames[frames >= first]
        for player in "ab":
            clicks = random.normal(path[frames], _CLICK_ERROR * length)
            plays.append(Play(f"{ant}{player}", player, ant, frames, clicks))
    return plays


def _follow(video: Path, scene: Scene, look: Look) -> tuple[Tracks, list[Points]]:
    """The truth, and the result alone and with plays. There is none if the computer steps back."""
    colony, length = generate_colony(scene, _SEED), scene.ant_length
    render_colony(colony, video, _SEED, look)
    truth = colony.tracks()
    starts = first_sightings(truth)
    reading = read_ants(partial(file_frames, video), starts, (scene.width, scene.height), length)
    if reading.obstacle:
        return truth, []
    tracker = join_tracklets(follow_part(file_frames(video), reading.appearance, starts), length)
    return truth, [
        weigh(starts, plays, tracker, length, scene.frame_count).at(truth.frames)
        for plays in ([], _plays(truth, length))
    ]


def _draw(video: Path, path: Path) -> None:
    """The last frame of a short film, with each ant's way: green where sure, and else red."""
    scene = Scene(30, 720, 400, 44, frame_count=150, speed=0.8, resting=0.4, rest_seconds=5)
    points = _follow(video, scene, Look(variety=0.08))[1][0]
    with av.open(str(video)) as container:
        last = next(islice(container.decode(video=0), scene.frame_count - 1, None))
        picture = Image.fromarray(last.to_ndarray(format="rgb24")).resize((1440, 800))
    draw = ImageDraw.Draw(picture)
    for way, confidence in zip(2 * points.positions, points.confidence, strict=True):
        seen = np.flatnonzero(np.isfinite(confidence))
        for frame in seen:
            colour = (0, 160, 110) if confidence[frame] >= _SURE else (230, 30, 40)
            draw.circle(tuple(way[frame]), 8 if frame == seen[-1] else 2.5, colour)
    picture.reduce(2).quantize(48, Image.Quantize.FASTOCTREE).save(path, optimize=True)


def _measure(video: Path) -> bool:
    worst = 0.0
    print("footage: lost %, sure %, lost % of the sure; alone | with plays")
    for name, (scene, look) in _CASES.items():
        truth, results = _follow(video, scene, look)
        known, cells = np.isfinite(truth.positions[..., 0]), []
        for points in results:
            error = np.linalg.norm(points.positions - truth.positions, axis=2)[known]
            is_lost, is_sure = ~(error <= scene.ant_length / 2), points.confidence[known] >= _SURE
            shares = 100 * np.array([is_lost.mean(), is_sure.mean(), is_lost[is_sure].mean()])
            cells.append("{:5.1f} {:3.0f} {:5.2f}".format(*shares))
            worst = max(worst, shares[2])
        print(f"{name:36}", " | ".join(cells) or "steps back")
    return worst <= 1


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--picture", type=Path, help="only draw the picture of the docs")
    picture = parser.parse_args().picture
    with TemporaryDirectory() as scratch:
        video = Path(scratch) / "colony.mp4"
        if picture:
            _draw(video, picture)
        return bool(picture) or _measure(video)


if __name__ == "__main__":
    sys.exit(not main())
