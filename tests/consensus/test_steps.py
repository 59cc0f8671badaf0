import numpy as np
import pytest

from app.consensus import METHOD_NAMES, Parameters, Play, Problem, solve
from app.consensus.steps import step_length
from tests.consensus.flow.scenes import FRAMES, Players, assert_follows, walking

DETOUR = walking((0, 100, 100), (20, 500, 400), (39, 110, 100))


def clicking(steps, players=3):
    return [Play(f"e{n}", f"e{n}", "a", FRAMES[steps], DETOUR[steps]) for n in range(players)]


@pytest.mark.parametrize("method", METHOD_NAMES)
def test_steps_that_nobody_clicked_near_have_no_position_and_no_support(method):
    result = solve(Problem(clicking([0, 39]), FRAMES), Parameters(method=method))
    assert np.isnan(result.positions[0, 1:-1]).all()
    assert result.support[0].tolist() == [3, *[0] * 38, 3]


@pytest.mark.parametrize("method", ["flow", "median"])
@pytest.mark.parametrize("frames", [FRAMES, None])
def test_players_who_click_only_the_ends_do_not_outvote_those_who_followed(method, frames):
    plays = Players(1)("a", DETOUR, 2) + clicking([0, 39])
    result = solve(Problem(plays, frames), Parameters(method=method))
    assert_follows(result, a=DETOUR)
    assert (result.support[0, 1:-1] == 2).all()


@pytest.mark.parametrize(("every", "supported"), [(2, 39), (3, 14), (13, 4)])
def test_a_steady_rhythm_bridges_no_more_than_a_missed_step(every, supported):
    result = solve(Problem(clicking(slice(0, 40, every)), FRAMES), Parameters(method="median"))
    assert np.count_nonzero(result.support) == supported


@pytest.mark.parametrize(
    "steps", [[0, 150], [0, 150, 152], [148, 150, 300], [148, 150, 300, 302], range(0, 900, 150)]
)
def test_a_short_first_or_last_step_does_not_set_the_step_length(steps):
    assert step_length(np.array(steps)) == 150
