import numpy as np
import pytest

from app.analysis.accuracy import measure_accuracy
from app.consensus import Parameters, Problem, Tracks, solve
from app.research.simulation.colony import first_sightings, generate_colony
from app.research.simulation.crowd import NO_ANT, Crowd
from app.research.simulation.habits import PROFILES, Profile
from app.research.simulation.scene import Scene

CROSSING = Tracks(
    ("a", "b"), np.array([0, 10]), np.array([[[0, 50], [100, 50]], [[100, 50], [0, 50]]], float)
)


@pytest.fixture(scope="module")
def truth():
    return generate_colony(Scene(ants=20, frame_count=5000, late=0.1).at_density(0.35)).tracks(100)


def test_the_seed_decides_the_plays(truth):
    first, again, other = (Crowd(truth, 60, seed=seed).plays()[0].points for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_each_ant_gets_its_plays_from_where_it_first_appears(truth):
    plays = Crowd(truth, 60, Profile(plays_per_ant=(3, 3))).plays()

    assert len({play.id for play in plays}) == len({(p.player, p.ant) for p in plays}) == 60
    assert {(p.ant, p.frames[0], *p.points[0]) for p in plays} == set(first_sightings(truth))


def test_the_oracle_beats_the_median_when_players_slip(truth):
    crowd = Crowd(truth, 60, Profile(switch=0.1, shared_slips=False, plays_per_ant=(6, 6)))
    plays = crowd.plays()

    oracle = measure_accuracy(crowd.oracle(plays), truth, 60, hold_missing=False)
    median = measure_accuracy(solve(Problem(plays), Parameters("median")), truth, 60)

    assert oracle.mean_rmse < 8 < median.mean_rmse


@pytest.mark.parametrize(("shared", "low", "high"), [(True, 0.25, 0.5), (False, 0, 0.15)])
def test_shared_slips_belong_to_the_spot(shared, low, high):
    profile = Profile(switch=0.3, shared_slips=shared)
    crowds = (Crowd(CROSSING, 60, profile, seed) for seed in range(30))
    slipped = [np.mean([crowd.play(0, p).followed[1] for p in range(30)]) for crowd in crowds]

    assert np.mean(slipped) == pytest.approx(0.3, abs=0.15)
    assert low < np.std(slipped) < high


def test_vandals_follow_nothing_and_quitters_stop_early(truth):
    plays = Crowd(truth, 60, Profile(vandals=1, quitters=1), size=(300, 200)).plays()

    for play in plays:
        assert (play.followed[1:] == NO_ANT).all()
        assert play.frames[-1] < truth.frames[-1]
        assert ((play.points >= 0) & (play.points < (300, 200))).all()


def test_only_a_resting_mouse_repeats_clicks(truth):
    def repeats(profile):
        moves = [np.diff(play.points, axis=0) for play in Crowd(truth, 60, profile).plays()]
        return (np.concatenate(moves) == 0).all(axis=1).mean()

    assert repeats(PROFILES["paper"]) < 0.01
    assert repeats(PROFILES["resting"]) > 0.25


def test_follow_takes_the_ant_under_the_circle(truth):
    x, y = truth.positions[4, 40] + 2

    play = Crowd(truth, 60, Profile(switch=0)).follow(x, y, 4000, 4300, player=0)

    assert play.frames.tolist() == [4000, 4100, 4200, 4300]
    assert play.points[0].tolist() == [x, y]
    assert play.followed.tolist() == [4] * 4
