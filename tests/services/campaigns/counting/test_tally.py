"""Simulated crowds' clicks become start positions."""

import numpy as np
import pytest

from app.formats.source import Source
from app.formats.tracks import read_tracks
from app.services.campaigns.counting.tally import tally
from benchmarks.counting import ANT_LENGTH, SIZE, USUAL, VANDAL, errors, generated_ants, simulate
from tests.shared_data import shared_file

SEEDS = range(1000, 1040)


def good_share(colony, players):
    """How often at least 49 of the 50 are found, with at most one false."""
    worst = []
    for seed in SEEDS:
        ants = colony(seed)
        worst.append(max(errors(tally(simulate(ants, players, seed), SIZE, ANT_LENGTH).ants, ants)))
    return np.mean(np.array(worst) <= 1)


@pytest.mark.parametrize("vandals", [0, 2])
def test_five_players_find_the_ants(vandals):
    assert good_share(generated_ants, [VANDAL] * vandals + [USUAL] * 5) >= 0.95


def test_five_players_find_the_real_colonys_ants():
    ants = read_tracks(Source.from_path(shared_file("data/colony05/truth.csv"))).positions[:, 0]

    assert good_share(lambda seed: ants, [USUAL] * 5) >= 0.95


def test_touching_ants_stay_two_and_a_double_click_is_one():
    pair = np.array([[100.0, 100], [116, 100]])
    counts = [pair, pair[:1] + 2, pair[1:] - 2, np.vstack([pair + 1, pair + 3])]

    assert tally(counts, SIZE, ANT_LENGTH).ants == pytest.approx(pair, abs=2)


def test_counting_goes_on_while_players_disagree():
    ants = generated_ants(0)

    def needed(counts, quota):
        return tally(counts, SIZE, ANT_LENGTH).counts_needed(quota)

    assert needed([ants], quota=1) == 0
    assert needed([ants] * 2, quota=3) == 1
    assert needed([ants[:42], ants[8:]], quota=2) == 1
    assert needed(simulate(ants, [VANDAL] * 4, seed=0), quota=2) == 2
    assert needed([np.empty((0, 2))] * 2, quota=1) == 1
