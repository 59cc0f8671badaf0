from dataclasses import replace

import numpy as np

from app.consensus import Problem, solve
from app.research.simulation.habits import rest_mouse
from tests.consensus.flow.scenes import STEPS, assert_follows, crossing, resting, walking


def honest_plays(play, a, b):
    return [
        item
        for player in ("ann", "bob")
        for item in play("a", a, player=player) + play("b", b, player=player)
    ]


def test_a_scribbler_who_never_touches_an_ant_is_rated_low(play):
    a, b = crossing()
    [scribble] = play("a", np.random.default_rng(0).uniform(2000, 3000, a.shape))

    result = solve(Problem([*play("a", a, 5), *play("b", b, 5), scribble]))

    assert_follows(result, a=a, b=b)
    assert result.players[scribble.player].quality < 0.3


def test_scribblers_who_outnumber_the_honest_do_no_harm(play):
    a, b = crossing()
    honest, scribbles = honest_plays(play, a, b), []
    for _ in range(3):
        moves = np.vstack([(0, 0), play.rng.normal(0, 30, (STEPS - 1, 2))])
        scribbles += play("a", a[0] + moves.cumsum(axis=0))

    result = solve(Problem(honest + scribbles))

    assert_follows(result, a=a, b=b)
    assert max(result.players[item.player].quality for item in scribbles) < 0.3
    assert result.players["ann"].quality > 0.9


def test_an_idle_clicker_does_not_hold_back_a_walking_ant(play):
    a, b = crossing()
    idle = play("a", resting(*a[0]), 3, player="idle", error=0)

    result = solve(Problem(honest_plays(play, a, b) + idle))

    assert_follows(result, a=a, b=b)
    assert result.players["idle"].quality < 0.3


def test_resting_the_mouse_on_a_resting_ant_is_no_fault(play):
    a, b = walking((25, 200, 200), (39, 500, 200)), resting(700, 400)
    calm = play("a", a, player="calm") + play("b", b, player="calm", error=0)
    calm = [replace(item, points=rest_mouse(item.points, 60)) for item in calm]

    result = solve(Problem(honest_plays(play, a, b) + calm))

    assert result.players["calm"].quality > 0.9
    assert (result.support == 3).mean() > 0.95


def test_an_ants_only_play_is_kept_though_the_mouse_never_moved(play):
    a, b = crossing()
    c = resting(800, 50)
    assert_follows(solve(Problem(honest_plays(play, a, b) + play("c", c, error=0))), c=c)


def test_one_player_who_plays_again_and_again_cannot_rename_an_ant(play):
    a, b = crossing()
    result = solve(Problem(play("a", a, 2) + play("a", b, 6, player="keen")))
    assert_follows(result, a=a)
    assert (result.support[0, :10] == 2).all()


def test_scatter_is_learnt_and_a_precise_player_counts_for_more(play):
    ants = {str(ant): resting(100 + 100 * ant, 300) for ant in range(6)}
    errors = {"precise": 1.5, "usual": 3, "sloppy": 6}
    plays = [
        item
        for player, error in errors.items()
        for ant, track in ants.items()
        for item in play(ant, track, player=player, error=error)
    ]

    result = solve(Problem(plays))

    precise, usual, sloppy = (result.players[player].scatter for player in errors)
    assert precise < usual < sloppy
    assert 4 < sloppy < 8
    plain_mean = np.linalg.norm(list(errors.values())) / 3
    assert (result.positions - list(ants.values())).std() < 0.85 * plain_mean


def test_a_player_who_lags_a_step_behind_makes_no_second_ant(play):
    a = walking((10, 100, 100), (16, 300, 120), (24, 320, 400))
    late = np.vstack([a[:1], a[:-1]])

    result = solve(Problem(play("a", a, 2) + play("a", late)))

    assert_follows(result, a=a)
    assert (result.support == 3).all()
