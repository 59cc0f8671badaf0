"""How well Count the Ants finds 50 ants, with simulated players.

python -m benchmarks.counting [SEEDS]
"""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from scipy.optimize import linear_sum_assignment

from app.consensus.model import Floats
from app.formats.source import Source
from app.formats.tracks import read_tracks
from app.research.simulation.colony import generate_colony
from app.research.simulation.counters import CountingPlayer
from app.research.simulation.scene import Scene
from app.services.campaigns.counting.tally import tally

SIZE, ANT_LENGTH = (960, 540), 60
USUAL, VANDAL = CountingPlayer(), CountingPlayer(missed=1, stray=1)
_REAL_COLONY = Path(__file__).resolve().parents[2] / "shared/data/colony05/truth.csv"


def generated_ants(seed: int) -> Floats:
    return generate_colony(Scene(frame_count=1), seed).tracks().positions[:, 0]


def simulate(ants: Floats, players: Sequence[CountingPlayer], seed: int) -> list[Floats]:
    random = np.random.default_rng([seed, 1])
    return [player.count(ants, SIZE, ANT_LENGTH, random) for player in players]


def errors(listed: Floats, ants: Floats) -> tuple[int, int]:
    """Missed and false ants. One is found if a start lies within a quarter of its length."""
    is_near = np.linalg.norm(listed[:, None] - ants, axis=2) <= ANT_LENGTH / 4
    found = int(is_near[linear_sum_assignment(is_near, maximize=True)].sum())
    return len(ants) - found, len(listed) - found


def _until_agreed(counts: Sequence[Floats]) -> tuple[Floats, int]:
    for number in range(1, len(counts) + 1):
        result = tally(counts[:number], SIZE, ANT_LENGTH)
        if not result.counts_needed(quota=3):
            break
    return result.ants, number


def _report(name: str, colony: Callable[[int], Floats], seeds: int) -> None:
    crowds = {
        "5 players": [USUAL] * 5,
        "5 players, 2 vandals": [VANDAL] * 2 + [USUAL] * 5,
        "until they agree": [USUAL] * 12,
    }
    for crowd, players in crowds.items():
        rows = []
        for seed in range(seeds):
            counts = simulate(ants := colony(seed), players, seed)
            if crowd == "until they agree":
                listed, used = _until_agreed(counts)
            else:
                listed, used = tally(counts, SIZE, ANT_LENGTH).ants, len(counts)
            rows.append((*errors(listed, ants), used))
        missed, false, used = np.mean(rows, axis=0)
        good = sum(max(row[:2]) <= 1 for row in rows)
        print(f"| {name} | {crowd} | {good}/{seeds} | {missed:.2f} | {false:.2f} | {used:.1f} |")


def main() -> None:
    seeds = int(sys.argv[1]) if len(sys.argv) > 1 else 500
    print("| ants | crowd | at most 1 missed and 1 false | missed | false | counts |")
    _report("generated", generated_ants, seeds)
    if _REAL_COLONY.exists():
        first_frame = read_tracks(Source.from_path(_REAL_COLONY)).positions[:, 0]
        _report("real colony", lambda seed: first_frame, seeds)


if __name__ == "__main__":
    main()
