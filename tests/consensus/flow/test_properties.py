"""What holds for any colony and crowd, tried on seeded ones."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from app.analysis.accuracy import measure_accuracy
from app.consensus import Parameters, Problem, Sighting, solve
from app.research.simulation.colony import first_sightings, generate_colony
from app.research.simulation.crowd import Crowd
from app.research.simulation.habits import PROFILES, Profile
from app.research.simulation.scene import Scene

SCENE = Scene(ants=16, frame_count=5000, resting=0.5, leaving=0.2, late=0.1).at_density(0.35)
PERFECT = Profile(plays_per_ant=(1, 4), switch=0, shared_error=0, own_error=0)
seeds = pytest.mark.parametrize("seed", range(12))


@cache
def colony(seed):
    return generate_colony(SCENE, seed).tracks(100)


@cache
def solved(seed):
    """A problem and its result. Over the seeds, each crowd comes with starts and a tracker."""
    truth = colony(seed)
    plays = Crowd(truth, 60, PROFILES[("hard", "wild", "resting")[seed % 3]], seed).plays()
    starts = first_sightings(truth) if seed % 2 else []
    problem = Problem(plays, starts=starts, tracker=truth if seed % 4 == 3 else None)
    return problem, solve(problem)


def assert_same(result, expected, rows=slice(None), tolerance=0.0):
    np.testing.assert_allclose(result.positions[rows], expected.positions, 0, tolerance)
    np.testing.assert_allclose(result.confidence[rows], expected.confidence, 0, tolerance)
    np.testing.assert_array_equal(result.support[rows], expected.support)


@seeds
def test_the_order_of_plays_changes_nothing(seed):
    problem, expected = solved(seed)
    plays = np.random.default_rng(seed).permutation(problem.plays).tolist()

    result = solve(replace(problem, plays=plays, starts=problem.starts[::-1]))

    assert_same(result, expected)
    for part in ("names", "doubts", "plays", "players"):
        assert getattr(result, part) == getattr(expected, part)


@seeds
def test_renaming_ants_players_and_plays_changes_only_the_names(seed):
    problem, expected = solved(seed)
    rng = np.random.default_rng(seed)
    new = cache(lambda name: f"n{rng.integers(1 << 60)}")
    plays = [replace(p, id=new(p.id), player=new(p.player), ant=new(p.ant)) for p in problem.plays]
    starts = [start._replace(ant=new(start.ant)) for start in problem.starts]

    result = solve(replace(problem, plays=plays, starts=starts))

    assert_same(result, expected, [result.names.index(new(ant)) for ant in expected.names], 1e-9)
    assert len(result.doubts) == len(expected.doubts)


@seeds
@pytest.mark.parametrize(("scale", "shift"), [(1, (1234.5, 77.25)), (0.3, (0, 0)), (7, (5, 9))])
def test_shifting_and_scaling_the_picture_moves_the_tracks_with_it(seed, scale, shift):
    problem, expected = solved(seed)

    def move(points):
        return np.multiply(points, scale) + shift

    moved = Problem(
        [replace(play, points=move(play.points)) for play in problem.plays],
        starts=[Sighting(ant, frame, *move(place)) for ant, frame, *place in problem.starts],
        tracker=problem.tracker and replace(colony(seed), positions=move(colony(seed).positions)),
    )
    result = solve(moved, Parameters(ant_length=60 * scale))

    assert_same(
        replace(result, positions=(result.positions - shift) / scale), expected, tolerance=1e-3
    )


def is_moved(result, expected):
    """The points that are on another ant, or known in only one of two results."""
    one, other = (np.nan_to_num(tracks.positions, nan=-1e6) for tracks in (result, expected))
    return np.linalg.norm(one - other, axis=2) > 30


@seeds
def test_repeating_plays_changes_nothing(seed):
    problem, expected = solved(seed)
    again = np.random.default_rng(seed).choice(problem.plays[:10], 60)
    repeats = [replace(play, id=f"{play.id}/{n}") for n, play in enumerate(again)]

    result = solve(replace(problem, plays=[*problem.plays, *repeats]))

    assert_same(result, expected, tolerance=1e-9)
    assert result.players == expected.players
    for play, repeat in zip(again, repeats, strict=True):
        assert result.plays[repeat.id] == expected.plays[play.id]


@seeds
def test_playing_the_same_way_again_keeps_the_identities(seed):
    problem, expected = solved(seed)
    rng = np.random.default_rng(seed)
    worst = min(problem.plays, key=lambda play: expected.plays[play.id].agreement)
    repeats = [
        replace(worst, id=f"again {n}", points=worst.points + rng.normal(0, 2, worst.points.shape))
        for n in range(30)
    ]

    result = solve(replace(problem, plays=[*problem.plays, *repeats]))

    # Their average lies a little off the first play, which can tip a near tie and nothing else.
    moved = is_moved(result, expected)
    assert not (np.fmax(result.confidence, expected.confidence)[moved] > 0.7).any()
    assert moved.mean() < 0.01


@seeds
def test_shifting_the_picture_in_mid_video_keeps_the_identities(seed):
    problem, expected = solved(seed)
    rng = np.random.default_rng(seed)
    frame, angle = rng.integers(500, 4500), rng.uniform(0, 2 * np.pi)
    shift = rng.uniform(30, 300) * np.array([np.cos(angle), np.sin(angle)])

    def offset(frames):
        return np.multiply.outer(np.asarray(frames) >= frame, shift)

    def moved(tracks, sign=1):
        return replace(tracks, positions=tracks.positions + sign * offset(tracks.frames))

    result = solve(
        Problem(
            [replace(play, points=play.points + offset(play.frames)) for play in problem.plays],
            starts=[Sighting(ant, at, *(place + offset(at))) for ant, at, *place in problem.starts],
            tracker=problem.tracker and moved(problem.tracker),
        )
    )

    assert not is_moved(moved(result, -1), expected).any()


@seeds
def test_perfect_players_give_the_truth(seed):
    truth = colony(seed)
    result = solve(Problem(Crowd(truth, 60, PERFECT, seed).plays()))
    np.testing.assert_allclose(result.positions, truth.positions, atol=1e-6)


@seeds
def test_no_position_is_invented_and_each_has_a_confidence(seed):
    problem, _ = solved(seed)
    result = solve(Problem(problem.plays))
    clicks = np.full((len(problem.plays), *result.positions.shape[1:]), np.inf)
    for row, play in zip(clicks, problem.plays, strict=True):
        row[result.frames.searchsorted(play.frames)] = np.nan_to_num(play.points, nan=np.inf)

    known = np.isfinite(result.positions[..., 0])
    nearest = np.linalg.norm(result.positions[:, None] - clicks, axis=3).min(axis=1)
    assert nearest[known].max() < 20
    assert (result.support[known] > 0).all()
    assert (np.isfinite(result.confidence) == known).all()
    assert (np.abs(result.confidence[known] - 0.5) <= 0.5).all()


@seeds
def test_true_pins_hold_and_do_not_add_to_the_losses(seed):
    truth, (problem, free) = colony(seed), solved(seed)
    ends = zip(truth.names, truth.positions[:, -1].tolist(), strict=True)
    pins = [Sighting(ant, int(truth.frames[-1]), x, y) for ant, (x, y) in ends if np.isfinite(x)]

    result = solve(replace(problem, pins=pins))

    for ant, _, *place in pins:
        assert result.positions[result.names.index(ant), -1].tolist() == place
    before, after = (measure_accuracy(tracks, truth, 60).lost() for tracks in (free, result))
    assert after <= before + 0.005


def test_flow_goes_most_of_the_way_from_the_median_to_the_oracle():
    lost = np.zeros(3)
    for seed in range(12):
        crowd = Crowd(colony(seed), 60, PROFILES["paper"], seed)
        plays = crowd.plays()
        results = solve(Problem(plays), Parameters("median")), solve(Problem(plays))
        lost += [
            measure_accuracy(r, colony(seed), 60).lost() for r in (*results, crowd.oracle(plays))
        ]
    median, flow, oracle = lost
    assert (median - flow) / (median - oracle) >= 0.85
