from itertools import combinations

import pytest

from app.analysis.accuracy import measure_accuracy
from app.consensus import Parameters, Problem, solve
from app.formats.plays import read_plays
from app.formats.source import Source
from app.formats.tracks import read_tracks
from app.research.simulation.colony import first_sightings
from tests.shared_data import shared_file


@pytest.mark.parametrize("listed", [False, True])
@pytest.mark.parametrize(("players", "allowance"), [(5, 1), (4, 1), (3, 1.03)])
def test_flow_keeps_up_with_the_median_on_any_group_of_real_players(players, allowance, listed):
    plays = read_plays(Source.from_path(shared_file("data/colony05/plays.csv")))
    truth = read_tracks(Source.from_path(shared_file("data/colony05/truth.csv")))
    played = {play.ant for play in plays}
    starts = [start for start in first_sightings(truth) if listed and start.ant in played]
    for group in combinations(sorted({play.player for play in plays}), players):
        problem = Problem([play for play in plays if play.player in group], starts=starts)
        flow, median = (
            measure_accuracy(solve(problem, Parameters(method)), truth, 60).mean_rmse
            for method in ("flow", "median")
        )
        assert flow <= allowance * median, group
