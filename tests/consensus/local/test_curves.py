"""The cases that the paper draws, and the parts of the methods that ignore time."""

import numpy as np
import pytest
import shapely

from app.consensus import Parameters, Problem, solve
from app.consensus.local.buffer import buffer_median
from app.consensus.local.curves import restore_times
from app.consensus.local.frechet import frechet_mean
from app.consensus.local.homotopy import homotopy_median, simple_median
from app.consensus.local.leash import squared_leash
from app.consensus.local.polylines import distances
from app.consensus.local.signatures import place_poles
from tests.drawn_plays import drawn

ALONG = np.linspace(0, 1, 41)
every_median = pytest.mark.parametrize("median", [simple_median, homotopy_median, buffer_median])


def arc(height):
    return np.column_stack([400 * ALONG, height * np.sin(np.pi * ALONG)])


def looping(seed):
    """Goes right, and once round a loop 200 px high."""
    angle = 2 * np.pi * (ALONG - 0.5) * 1.6
    curve = np.column_stack([35 * angle - 110 * np.sin(angle), 100 * np.cos(angle)])
    return curve + np.random.default_rng(seed).normal(0, 2, curve.shape)


def track(curves, method):
    return solve(Problem([drawn(curve) for curve in curves]), Parameters(method)).positions[0]


@pytest.mark.parametrize("method", ["homotopy", "buffer"])
def test_the_mean_cuts_through_an_obstacle_and_the_medians_do_not(method):
    curves, obstacle = [arc(100), arc(110), arc(-120)], shapely.Point(200, 0).buffer(70)

    median = track(curves, method)

    assert shapely.LineString(track(curves, "mean")).intersects(obstacle)
    assert not shapely.LineString(median).intersects(obstacle)
    assert distances(median, curves[:2]).min(axis=1).max() < 1e-6


@pytest.mark.parametrize("first_seed", [0, 10, 20])
def test_the_homotopy_median_keeps_a_loop_that_the_simple_median_skips(first_seed):
    curves = [looping(first_seed + n) for n in range(3)]
    top_of_loop = np.array([[0.0, 100]])

    assert distances(top_of_loop, [simple_median(curves, Parameters())]) > 50
    assert distances(top_of_loop, [homotopy_median(curves, Parameters())]) < 6
    assert np.linalg.norm(track(curves, "homotopy") - curves[0], axis=1).max() < 12


@every_median
def test_a_median_changes_curve_to_stay_in_the_middle(median):
    x = 400 * ALONG
    heights = np.array([10 * np.sin(x / 50 + phase) for phase in (0, 2, 4)])

    curve = median([np.column_stack([x, y]) for y in heights], Parameters())

    middle = np.median([np.interp(curve[:, 0], x, y) for y in heights], axis=0)
    assert (curve[0, 0], curve[-1, 0]) == (0, 400)
    np.testing.assert_allclose(curve[:, 1], middle, atol=1e-3)


@every_median
def test_a_median_of_curves_that_never_cross_is_the_middle_one(median):
    curves = [arc(50) + np.array([0, y]) for y in (-9, -5, 8, 0, 3)]
    np.testing.assert_allclose(median(curves, Parameters()), arc(50))


def test_only_large_faces_get_an_obstacle():
    poles = place_poles([arc(0), arc(10), arc(100)], radius=15)

    assert len(poles) == 1
    assert shapely.Polygon(arc(100)).contains(shapely.Point(poles[0]))


def test_the_leash_agrees_with_shapely():
    one, other = np.random.default_rng(0).normal(0, 9, (2, 12, 2)).cumsum(axis=1)
    expected = shapely.frechet_distance(shapely.LineString(one), shapely.LineString(other))
    assert squared_leash(one, other) ** 0.5 == pytest.approx(expected)


def test_frechet_keeps_a_corner_that_two_plays_reach_at_different_times():
    early = [[0, 0], [300, 0], [300, 100], [300, 200], [300, 300]]
    late = [[0, 4], [100, 4], [200, 4], [300, 4], [300, 300]]

    curve = frechet_mean(np.array([early, late], float), Parameters())

    assert distances(np.array([[300.0, 2]]), [curve]) < 1
    assert distances(np.array([[300.0, 2]]), [track([early, late], "mean")]) > 30


def test_times_follow_the_clicks_but_never_run_backwards():
    clicks = np.array([[[0, 3], [70, 3], [70, 3], [50, 3], [100, 3]]], float)

    timed = restore_times(np.array([[0.0, 0], [100, 0]]), clicks, ant_length=60)

    np.testing.assert_allclose(timed, [[0, 0], [70, 0], [70, 0], [70, 0], [100, 0]], atol=4)
