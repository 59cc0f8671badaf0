"""Small scenes whose ants and players are unlike the simulated crowd's.

Each takes a random generator and returns true tracks with plays of them. Points are complex
numbers, x + iy, in ant lengths until `_trial` turns them into pixels.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from app.consensus.model import Floats, Play, Tracks

ANT_LENGTH = 40.0
_STEPS, _FRAME_STEP = 48, 25
_HIDDEN = complex(np.nan, np.nan)

Paths = NDArray[np.complex128]
_Answer = tuple[str, int, Paths]  # player, ant, and a click for each step from the first


class Trial(NamedTuple):
    truth: Tracks
    plays: list[Play]


def entrance(rng: Generator) -> Trial:
    """Ants go in at one hole and come out again. One play in five resumes on another ant."""
    step = np.arange(_STEPS)
    enters = rng.integers(6, 22, (10, 1))
    exits = enters + rng.integers(3, 16, (10, 1))
    ways = rng.uniform(0.25, 0.6, (2, 10, 1)) * _directions(rng, 2, 10, 1)
    truth = np.where(step <= enters, ways[0] * (enters - step), ways[1] * (step - exits))
    truth += _noise(rng, 0.08, *truth.shape)
    truth[(step > enters) & (step < exits)] = _HIDDEN
    answers = _honest(rng, truth, 2)
    for ant in range(len(truth)):
        later = np.flatnonzero(exits > enters[ant] + 1)
        other = rng.choice(later) if rng.random() < 0.6 else ant
        resumed = np.where(step >= exits[other], truth[other], _HIDDEN)
        answers.append(
            _answer(rng, "hasty", ant, np.where(step > enters[ant], resumed, truth[ant]))
        )
    return _trial(truth, answers)


def piles(rng: Generator) -> Trial:
    """Ants heap up in fours, a fifth of a length apart. About half stay to the end."""
    step = np.arange(_STEPS)
    places = 12 * (np.arange(12) // 4) + 0.15 * 1j ** np.arange(12)
    arrives, leaves = rng.integers(4, 18, (12, 1)), rng.integers(25, 70, (12, 1))
    ways = 0.4 * _directions(rng, 2, 12, 1)
    truth = places[:, None] + ways[0] * (arrives - step).clip(0) + ways[1] * (step - leaves).clip(0)
    truth += _noise(rng, 0.03, *truth.shape)
    return _trial(truth, _honest(rng, truth, int(rng.integers(2, 5))))


def carried(rng: Generator) -> Trial:
    """One ant picks up another and walks on. About half are never put down."""
    carriers = _walks(rng, 5, pace=0.4, spacing=6)
    held = np.arange(_STEPS).clip(rng.integers(5, 20, (5, 1)), rng.integers(28, 68, (5, 1)))
    grip = rng.uniform(0.05, 0.3, (5, 1)) * _directions(rng, 5, 1)
    truth = np.vstack([carriers, np.take_along_axis(carriers, held, 1) + grip])
    return _trial(truth, _honest(rng, truth, int(rng.integers(2, 5))))


def children(rng: Generator) -> Trial:
    """One careful player, and three who aim badly, lag, click wildly at times and give up."""
    return _with_children(rng, 1, 3)


def classroom(rng: Generator) -> Trial:
    """Five such children, and no careful player."""
    return _with_children(rng, 0, 5)


def _with_children(rng: Generator, careful: int, careless: int) -> Trial:
    truth = _walks(rng, 12, pace=0.3, spacing=2.5)
    answers = _honest(rng, truth, careful)
    for child, ant in np.ndindex(careless, len(truth)):
        late = np.arange(_STEPS) - (rng.random(_STEPS) < 0.3)
        wild = (rng.random(_STEPS) < 0.08) * _noise(rng, 2, _STEPS)
        player, _, clicks = _answer(rng, f"child {child}", ant, truth[ant, late.clip(0)], 0.16)
        wild[0] = 0
        answers.append((player, ant, (clicks + wild)[: rng.integers(15, 2 * _STEPS)]))
    return _trial(truth, answers)


def colluders(rng: Generator) -> Trial:
    """One more honest player than there are colluders, who mislead each ant in one of five ways."""
    truth, step = _walks(rng, 12, pace=rng.uniform(0.05, 0.5), spacing=2), np.arange(_STEPS)
    count = int(rng.integers(2, 5))
    answers = _honest(rng, truth, count + 1)
    for ant, path in enumerate(truth):
        turn = rng.integers(1, 30)
        away = (step - turn).clip(0) * rng.uniform(0.05, 0.4) * _directions(rng)
        lies = (
            path[step.clip(max=turn)] + away,
            path[step.clip(max=turn)],
            path + away,
            path + away * (step < turn + 12),
            np.where(step > turn, truth[ant ^ 1], path),
        )
        lie = lies[rng.integers(len(lies))]
        answers += [_answer(rng, f"colluder {n}", ant, lie) for n in range(count)]
    return _trial(truth, answers)


def parked(rng: Generator) -> Trial:
    """Of each ant's two players, one may stay on a piece of debris that the ant walks over."""
    truth, step = _walks(rng, 12, pace=0.3, spacing=2), np.arange(_STEPS)
    stays = np.where(rng.random(12) < 0.4, rng.integers(5, 40, 12), _STEPS)
    others = [
        _answer(rng, f"other {ant % 4}", ant, path[step.clip(max=stays[ant])])
        for ant, path in enumerate(truth)
    ]
    return _trial(truth, _honest(rng, truth, 1) + others)


def column(rng: Generator) -> Trial:
    """Ants march in file, one spacing a step. One player in three moves up a place at some step."""
    spacing, step = rng.uniform(1, 1.6), np.arange(_STEPS)
    truth = 8 * np.exp(1j * spacing * (step + np.arange(10)[:, None]) / 8)
    truth += _noise(rng, 0.08, *truth.shape)
    slipped = np.where(step < rng.integers(3, 40), truth, np.roll(truth, -1, axis=0))
    wrong = [_answer(rng, "hasty", ant, path) for ant, path in enumerate(slipped)]
    return _trial(truth, _honest(rng, truth, 2) + wrong)


def knocked(rng: Generator) -> Trial:
    """Ants rest in rows, and the camera is twice knocked by just their spacing."""
    spacing = rng.uniform(0.9, 1.5)
    truth = spacing * (np.arange(4) + 1j * np.arange(3)[:, None]).reshape(-1, 1)
    truth = truth + _noise(rng, 0.02, 12, _STEPS).cumsum(axis=1)
    for step in rng.integers(3, _STEPS - 3, 2):
        truth[:, step:] += spacing * 1j ** rng.integers(4)
    return _trial(truth, _honest(rng, truth, int(rng.integers(1, 4))))


SCENES: dict[str, Callable[[Generator], Trial]] = {
    scene.__name__: scene
    for scene in (entrance, piles, carried, children, classroom, parked, colluders, column, knocked)
}


def _noise(rng: Generator, size: float, *shape: int) -> Paths:
    return np.asarray(rng.normal(0, size, shape) + 1j * rng.normal(0, size, shape))


def _directions(rng: Generator, *shape: int) -> Paths:
    return np.asarray(np.exp(2j * np.pi * rng.random(shape)))


def _walks(rng: Generator, ants: int, pace: float, spacing: float) -> Paths:
    """Winding walks that begin on a grid, four to a row."""
    heading = _directions(rng, ants, 1) * np.exp(1j * rng.normal(0, 0.5, (ants, _STEPS)).cumsum(1))
    row, place = np.divmod(np.arange(ants)[:, None], 4)
    moves = pace * rng.exponential(1, (ants, _STEPS)) * heading
    return np.asarray(spacing * (place + 1j * row) + moves.cumsum(axis=1) - moves[:, :1])


def _answer(rng: Generator, player: str, ant: int, path: Paths, error: float = 0.06) -> _Answer:
    """Clicks with independent normal errors, after a first one on the ant itself."""
    return player, ant, path + _noise(rng, error, len(path)) * (np.arange(len(path)) > 0)


def _honest(rng: Generator, truth: Paths, players: int) -> list[_Answer]:
    pairs = np.ndindex(players, len(truth))
    return [_answer(rng, f"honest {player}", ant, truth[ant]) for player, ant in pairs]


def _trial(truth: Paths, answers: Iterable[_Answer]) -> Trial:
    def pixels(points: Paths) -> Floats:
        return ANT_LENGTH * (np.stack([points.real, points.imag], axis=-1) + 50)

    frames = _FRAME_STEP * np.arange(_STEPS)
    plays = [
        Play(str(number), player, str(ant), frames[: len(clicks)], pixels(clicks))
        for number, (player, ant, clicks) in enumerate(answers)
    ]
    return Trial(Tracks(tuple(map(str, range(len(truth)))), frames, pixels(truth)), plays)
