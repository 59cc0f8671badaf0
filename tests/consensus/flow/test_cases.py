"""Made-up files of plays that a simpler model gets wrong."""

from pathlib import Path

import numpy as np

from app.consensus import Parameters, Problem, solve
from app.formats.plays import read_plays
from app.formats.source import Source
from app.formats.tracks import read_tracks


def case(name):
    return Source.from_path(Path(__file__).parent / "cases" / f"{name}.csv")


def solved(name, **parameters):
    return solve(Problem(read_plays(case(name))), Parameters(**parameters))


def test_one_play_in_three_does_not_exchange_a_tandem():
    truth, result = read_tracks(case("tandem-truth")), solved("tandem")
    rows = [result.names.index(ant) for ant in truth.names]
    np.testing.assert_allclose(result.positions[rows], truth.positions, atol=10)


def test_a_dissenter_who_repeats_a_play_changes_nothing():
    once, five = (solved(name, ant_length=30) for name in ("repeat-once", "repeat-five"))
    np.testing.assert_array_equal(five.positions, once.positions)
    np.testing.assert_array_equal(five.confidence, once.confidence)
    assert (five.doubts, five.players) == (once.doubts, once.players)
    np.testing.assert_allclose(five.positions[0, -1], (350.5, 100), atol=1)


def test_a_camera_bump_by_the_ants_spacing_loses_no_point():
    result = solved("camera-bump")
    np.testing.assert_allclose(
        result.positions, solved("camera-bump", method="median").positions, atol=15
    )
    assert result.confidence.min() > 0.9
