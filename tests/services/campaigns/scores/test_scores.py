import numpy as np

from tests.api_client import fields
from tests.services.campaigns.scores.table import FRAMES, as_points, true_path

A = true_path("a")


def shown(score):
    return [point["frame"] for point in score["crowd"] if point["x"] is not None]


def test_a_player_alone_waits_and_is_scored_once_another_has_played(table):
    first = table.player()
    play = table.play(first)
    table.play(first)
    alone = table.score(first, play)
    assert (alone["status"], alone["score"], alone["crowd"]) == ("waiting", None, [])
    assert alone["own"] == as_points(A)

    table.play(table.player(), path=A + 5)
    later = table.score(first, play)
    assert (later["status"], later["score"], later["basis"]) == ("scored", 100, "crowd")
    assert later["crowd_size"] == 1
    assert later["crowd"][1:] == as_points(A + 5)[1:]


def test_the_score_falls_with_distance_and_one_vandal_does_not_move_the_crowd(table):
    table.play(table.player(), path=np.random.default_rng(0).uniform(0, 900, A.shape))
    table.play(table.player())
    table.play(table.player())
    scores = [table.scored_play(path=A + np.array([0, off]))["score"] for off in (90, 30, 5)]
    assert scores == [0, 50, 100]


def test_cannot_see_it_agrees_only_where_the_crowd_says_so_too(table):
    hidden = A.copy()
    hidden[11:] = np.nan
    table.play(table.player(), path=hidden)
    assert table.scored_play(path=hidden)["score"] == 100
    assert table.scored_play()["score"] == 50


def test_the_circle_of_a_later_stretch_is_no_click(table):
    player = table.player()
    play = table.play(player, steps=slice(0, 11))
    table.play(table.player(), steps=slice(10, None))
    assert table.score(player, play)["status"] == "waiting"


def test_a_play_that_had_strayed_before_the_circle_is_not_the_crowd(table):
    table.play(table.player(), path=np.vstack([A[:3], true_path("b")[3:]]))
    assert table.scored_play(steps=slice(10, None))["status"] == "waiting"


def test_token_plays_reveal_nothing(table):
    table.play(table.player())
    spy = table.player()
    whole, used = as_points(A), table.assign(spy, "a")
    plays = [
        table.submit(spy, "a", whole[:1], used),
        table.submit(spy, "a", whole, used),
        table.submit(spy, "a", whole[-1:], table.assign(spy, "a")),
        table.submit(spy, "a", [whole[0], whole[-1]], table.assign(spy, "a")),
        table.submit(spy, "a", whole, None),
    ]
    for play in plays:
        score = table.score(spy, play)
        assert (score["status"], score["score"], score["crowd"]) == ("unscored", None, [])


def test_the_crowd_is_shown_only_a_little_past_where_the_player_lost_it(table):
    table.play(table.player())
    gave_up = np.vstack([A[:6], np.tile(A[5], (15, 1))])
    assert shown(table.scored_play(path=gave_up)) == [*FRAMES[:9]]
    assert shown(table.scored_play(path=np.tile(A[0], (21, 1)))) == [*FRAMES[:4]]
    assert shown(table.scored_play(path=np.vstack([A[:1], A[1:] * np.nan]))) == [0]


def test_only_its_player_may_read_a_score(table, api):
    play = table.play(table.player())
    response = api.call("GET", f"/trajectories/{play}/score", secret=api.player())
    assert fields(response, 404) == ["trajectory_id"]


def test_banned_players_and_excluded_plays_are_not_the_crowd(table, api):
    banned = table.player()
    table.play(banned)
    api.ok("PATCH", f"/players/{banned['id']}", {"banned": True})
    api.ok("PATCH", f"/trajectories/{table.play(table.player())}", {"excluded": True})
    assert table.scored_play()["status"] == "waiting"


def test_some_plays_are_scored_against_the_truth_which_is_never_shown(table):
    table.load_truth(shift=0.37)
    first = table.scored_play()
    assert (first["score"], first["basis"], first["crowd"]) == (100, "truth", [])

    wrong = np.vstack([true_path("b")[:1], true_path("c")[1:]])
    table.play(table.player(), "b", wrong)
    outcomes = set()
    for _ in range(60):  # checks are drawn by lot
        score = table.scored_play("b", wrong)
        assert score["crowd"] == as_points(wrong)
        outcomes.add((score["basis"], score["score"]))
        if len(outcomes) > 1:
            break
    assert outcomes == {("truth", 0), ("crowd", 100)}
