import numpy as np
import pytest

from app.services.campaigns.scores import tallying
from tests.api_client import fields
from tests.services.campaigns.scores.table import true_path


@pytest.fixture
def honest(table):
    """Two players who follow two ants. One of them slips for a quarter of a play."""
    good, fair = table.player("good"), table.player("fair")
    slipped = np.vstack([true_path("b")[:16], np.tile([900, 880], (5, 1))])
    for ant in "ab":
        table.play(table.player(), ant)
        table.play(good, ant)
        table.play(fair, ant, slipped if ant == "b" else None)
    return good, fair


def test_players_are_ranked_by_the_moves_that_they_follow(table, honest):
    board = table.leaderboard(honest[1], limit=1)
    good = {"rank": 1, "nickname": "good", "rating": 667, "plays": 2, "is_you": False}
    assert board["top"] == [good]
    assert board["you"] == {**good, "rank": 2, "nickname": "fair", "rating": 583, "is_you": True}
    assert table.leaderboard(video=table.video) == table.leaderboard()
    assert table.leaderboard(video=table.api.video()) == {"top": [], "you": None}


def test_random_idle_and_blind_clicks_get_no_rating(table):
    random = np.random.default_rng(1)
    habits = {
        "random": lambda path: random.uniform(0, 900, path.shape),
        "idle": lambda path: np.tile(path[0], (21, 1)),
        "idle twin": lambda path: np.tile(path[0], (21, 1)),
        "blind": lambda path: path * np.nan,
    }
    vandals = {name: table.player(name) for name in habits}
    good = [table.player("good") for _ in range(3)]
    for ant in "abh":
        for player in good:
            table.play(player, ant)
    for ant in "abch":  # they have "c" to themselves
        for name, habit in habits.items():
            table.play(vandals[name], ant, habit(true_path(ant)))
    assert table.ratings() == {"good": 667}


def test_repeats_copies_and_lone_plays_add_nothing(table, honest):
    cheat = table.player("cheat")
    table.play(cheat, "a")
    once = table.ratings()["cheat"]
    table.play(cheat, "a")
    table.play(cheat, "a", steps=slice(5, None))
    table.play(table.player(), "c", circle="a")
    table.play(cheat, "c", circle="a")  # the same ant under another name
    for ant in "dde":
        table.play(cheat, ant)
    assert table.ratings()["cheat"] == once == 500


def test_copying_back_what_a_failed_play_showed_gets_no_rating(table, honest):
    cheat = table.player("cheat")
    table.play(cheat, "a", np.tile(true_path("a")[0], (21, 1)))
    table.play(cheat, "a")
    assert "cheat" not in table.ratings()


def test_true_tracks_expose_players_who_agree_on_a_made_up_path(table):
    plotters = [table.player(name) for name in ("one", "two")]
    for order, ant in enumerate("abcd"):
        made_up = np.vstack([true_path(ant)[:1], true_path("g")[1:]])
        for plotter in plotters[:: 1 if order % 2 else -1]:
            table.play(plotter, ant, made_up)
    assert table.ratings().keys() == {"one", "two"}
    table.load_truth()
    assert table.ratings() == {}


def test_banned_and_erased_players_are_left_out_at_once(table, honest, api):
    good, fair = honest
    late = table.player()
    table.play(late, "a", steps=slice(0, 8))
    assert table.leaderboard(late, limit=1)["you"]["rank"] == 5
    api.ok("PATCH", f"/players/{good['id']}", {"banned": True})
    api.ok("DELETE", f"/players/{fair['id']}")
    board = api.ok("GET", "/leaderboard", params={"limit": 2}, secret=late["token"])
    assert [(place["rank"], place["rating"]) for place in board["top"]] == [(1, 500), (1, 500)]
    assert board["you"]["rank"] == 3


def test_an_excluded_play_takes_away_what_it_earned_and_what_it_confirmed(table, api):
    table.play(table.player("one"))
    play = table.play(table.player("two"))
    assert table.ratings() == {"one": 500, "two": 500}
    api.ok("PATCH", f"/trajectories/{play}", {"excluded": True})
    assert table.ratings() == {}


def test_a_long_tally_goes_on_in_a_later_job(table, honest, monkeypatch):
    monkeypatch.setattr(tallying, "_PLAYS_A_JOB", 1)
    assert [table.ratings()["good"] for _ in range(3)] == [500, 667, 667]


def test_an_unknown_video_has_no_leaderboard(api):
    response = api.call("GET", "/leaderboard?video=99", secret=api.player())
    assert fields(response, 404) == ["video_id"]
