import numpy as np
import pytest

from app.consensus import Parameters, Problem, solve
from app.research.simulation.stress import ANT_LENGTH, SCENES
from tests.consensus.flow.scenes import (
    FRAMES,
    MEETING,
    assert_follows,
    confidence_of,
    crossing,
    resting,
    sighting,
    switching,
    track_of,
    walking,
)


def outcome(scene, seed, method="flow"):
    """The result, and which of the points in view it lost."""
    truth, plays = SCENES[scene](np.random.default_rng(seed))
    result = solve(Problem(plays, truth.frames), Parameters(method, ANT_LENGTH))
    near = np.linalg.norm(result.positions - truth.positions, axis=2) <= ANT_LENGTH / 2
    return result, ~near & np.isfinite(truth.positions[..., 0])


def five_of_eight(play, a, b):
    return play("a", a, 3) + play("a", switching(a, b), 5) + play("b", b, 4)


@pytest.mark.parametrize(
    "scene", ["entrance", "piles", "children", "classroom", "parked", "column", "knocked"]
)
def test_flow_is_no_worse_than_the_median_and_not_sure_when_wrong(scene):
    results, lost = zip(*(outcome(scene, seed) for seed in range(6)), strict=True)
    median = [outcome(scene, seed, "median")[1] for seed in range(6)]
    sure = np.array([result.confidence >= 0.9 for result in results])
    assert np.mean(lost) <= np.mean(median) + 0.005
    assert np.array(lost)[sure].mean() <= 0.01
    assert sure.mean() > 0.6


@pytest.mark.parametrize("seed", range(12))
def test_a_minority_of_colluders_never_wins_and_is_rated_below_the_honest(seed):
    result, lost = outcome("colluders", seed)

    assert not lost.any()
    honest, colluding = (
        [report.quality for name, report in result.players.items() if name.startswith(kind)]
        for kind in ("honest", "colluder")
    )
    assert min(honest) > 0.9
    assert max(colluding) < 0.75


def test_two_colluders_lose_on_a_single_ant_though_their_path_is_smoother(play):
    a = walking((0, 100, 300), (15, 250, 300), (16, 240, 420), (39, 100, 500))
    made_up = walking((0, 100, 300), (39, 490, 300))
    assert_follows(solve(Problem(play("a", a, 3) + play("a", made_up, 2))), a=a)


def test_motion_does_not_undo_a_turn_that_most_players_saw(play):
    straight = crossing()
    a, b = switching(*straight), switching(*straight[::-1])
    plays = play("a", a, 2) + play("b", b, 2) + play("a", straight[0]) + play("b", straight[1])
    assert_follows(solve(Problem(plays)), a=a, b=b)


def test_overruling_a_majority_is_a_doubt(play):
    a, b = crossing()

    result = solve(Problem(five_of_eight(play, a, b)))

    assert_follows(result, a=a, b=b)
    assert confidence_of(result, "a")[:15].min() > 0.95
    assert confidence_of(result, "a")[25:].max() < 0.9
    doubt = result.doubts[0]
    assert "a" in doubt.ants
    assert doubt.first_frame <= FRAMES[MEETING] < doubt.last_frame
    assert doubt.chance > 0.1


@pytest.mark.parametrize("by", ["players", "a", "b"])
def test_more_players_or_a_pin_on_either_ant_settle_an_overruled_majority(play, by):
    tracks = dict(zip("ab", crossing(), strict=True))
    plays = five_of_eight(play, **tracks) + play("a", tracks["a"], 3, 14, 26) * (by == "players")
    pins = [sighting(by, tracks[by], 30)] if by in tracks else []

    result = solve(Problem(plays, pins=pins))

    assert_follows(result, **tracks)
    assert result.confidence.min() > 0.9
    assert all(doubt.chance < 0.1 for doubt in result.doubts)


@pytest.mark.parametrize(("players", "grip"), [(3, 0), (2, 9)])
def test_an_ant_that_is_carried_off_keeps_its_players_position(play, players, grip):
    carrier = walking((0, 100, 300), (39, 880, 300))
    load = switching(resting(500, 300), carrier) + np.array([0, grip])

    result = solve(Problem(play("carrier", carrier, players) + play("load", load, players)))

    assert_follows(result, carrier=carrier, load=load)
    assert result.support.min() >= players


def test_two_players_keep_an_ant_that_is_carried_and_put_down_far_away(play):
    carrier = walking((0, 100, 300), (39, 880, 300))
    load = carrier[np.arange(len(carrier)).clip(8, 30)]
    assert_follows(solve(Problem(play("carrier", carrier, 2) + play("load", load, 2))), load=load)


def test_a_position_from_players_who_all_slipped_is_never_sure(play):
    a, b = crossing()

    result = solve(Problem(play("a", switching(a, b), 3) + play("b", b, 5)))

    assert np.isfinite(track_of(result, "a")).all()
    assert confidence_of(result, "a")[25:].max() < 0.5
    assert result.doubts[0].ants == ("a",)
