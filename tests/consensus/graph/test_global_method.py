import numpy as np
import pytest
from scipy.spatial.distance import pdist

from app.analysis.accuracy import measure_accuracy
from app.consensus import Parameters, Problem, Sighting, solve
from app.consensus.graph.clustering import cluster_clicks
from app.formats.source import Source
from app.formats.tracks import read_tracks
from app.research.simulation.crowd import Crowd
from tests.drawn_plays import drawn
from tests.shared_data import shared_file

DOWN = [[100 * step, 100 * step] for step in range(7)]
UP = [[100 * step, 400 - 100 * step] for step in range(7)]  # meets DOWN at step 2
HIDDEN = [np.nan, np.nan]


def tracks(plays, method="greedy", starts=(), **parameters):
    return solve(Problem(plays, starts=starts), Parameters(method, **parameters))


@pytest.mark.parametrize("method", ["lp-rounding", "ilp", "exact"])
def test_recovers_an_ant_that_five_of_eight_players_lost(method):
    plays = [drawn(DOWN) for _ in range(3)] + [drawn(DOWN[:3] + UP[3:]) for _ in range(5)]
    plays += [drawn(UP, "b") for _ in range(4)]

    result = tracks(plays, method)

    assert tracks(plays, "median").positions[0].tolist() != DOWN
    assert result.positions.tolist() == [DOWN, UP]
    assert result.support[:, -1].tolist() == [3, 9]  # all plays on the edge count


def test_ants_that_walk_together_share_edges_and_part_again():
    together = [[200, 0], [300, 0], [400, 0]]
    a, b = ([[0, y], *together, [600, y]] for y in (100, -100))

    assert tracks([drawn(a), drawn(b, "b")]).positions.tolist() == [a, b]


def test_stretches_are_joined_though_no_play_links_them():
    result = tracks([drawn(DOWN[:2]), drawn(DOWN[2:4], first=2), drawn(DOWN[5:], first=5)])
    assert result.positions[0].tolist() == [*DOWN[:4], *DOWN[5:]]


def test_plays_of_one_click_each_make_a_track():
    plays = [drawn(point, first=step) for step, point in enumerate(DOWN)]
    assert tracks(plays).positions[0].tolist() == DOWN


def test_an_ant_out_of_view_does_not_take_over_another():
    away = [*DOWN[:3], HIDDEN, HIDDEN, *DOWN[5:]]
    plays = [drawn(away), drawn(away), drawn(DOWN[:3] + UP[3:]), drawn(UP, "b"), drawn(UP, "b")]

    np.testing.assert_array_equal(tracks(plays).positions, [away, UP])


def test_the_listed_start_outweighs_misfiled_plays():
    far = np.add(DOWN, 1000)
    result = tracks([drawn(far), drawn(far), drawn(DOWN)], starts=[Sighting("a", 0, 5, 5)])
    assert result.positions[0].tolist() == DOWN


def test_the_merge_radius_decides_which_clicks_are_one_place():
    plays = [drawn([[0, 0]] * 3), drawn([[30, 0]] * 3, "b")]

    assert tracks(plays).positions[:, 1, 0].tolist() == [0, 30]
    assert tracks(plays, merge_radius=50).positions[:, 1, 0].tolist() == [15, 15]


def test_no_two_clusters_of_a_step_are_within_the_radius():
    rng = np.random.default_rng(1)
    steps, points = rng.integers(3, size=300), rng.uniform(0, 200, (300, 2))

    cluster = cluster_clicks(steps, rng.integers(20, size=300), points, radius=25)

    assert len(set(zip(cluster, steps, strict=True))) == len(set(cluster))
    for step in range(3):
        centres = [points[cluster == own].mean(axis=0) for own in set(cluster[steps == step])]
        assert pdist(centres).min() >= 25


def test_loses_fewer_points_than_the_median_on_the_real_tracks():
    truth = read_tracks(Source.from_path(shared_file("data/colony05/truth.csv")))
    plays = Crowd(truth, 60, seed=1).plays()

    def lost(method):
        return measure_accuracy(tracks(plays, method), truth, 60).lost()

    assert max(lost("greedy"), lost("ilp")) < lost("median")
