import numpy as np
import pytest

from app.consensus.model import PlayerReport
from tests.services.campaigns.assignments.drawn import Drawn, doubt

RELIABLE, SLOPPY, VANDAL = 10, 11, 12


def doubted(*doubts, **rules):
    campaign = Drawn(**rules).fill_quota()
    campaign.doubts = list(doubts)
    return campaign


def with_a_hard_spot():
    """Ant b has a hard spot, and ant a a fresh doubt with more at stake."""
    campaign = doubted(doubt("a", 5, 8, 0.5), doubt("b", 30, 33, 0.3))
    for player in (2, 3):
        campaign.play("b", player, 30, 33)
    reports = {RELIABLE: (0.98, 2.0), SLOPPY: (0.95, 6.0), VANDAL: (0.05, None), 0: (0.97, 3.0)}
    campaign.players = {str(player): PlayerReport(*report) for player, report in reports.items()}
    return campaign


def test_a_short_play_starts_before_an_encounter_and_ends_after_it():
    campaign = doubted(doubt("ab", 11, 13, 0.4))
    campaign.positions[1, 10:15] = campaign.positions[0, 0] + 3
    first = campaign.offer()
    second = campaign.offer(leases=[("a", 9, 15)])
    assert (first.ant, first.frames, first.y) == (0, list(range(9, 16)), 100)
    assert (second.ant, second.frames, second.y) == (1, list(range(9, 16)), 300)
    assert campaign.offer(leases=[("a", 9, 15), ("b", 9, 15)]) is None


@pytest.mark.parametrize(
    ("has_tracker", "apart", "first", "last"),
    [(False, 22, 7, 17), (True, 22, 11, 13), (True, 3, 7, 17)],
)
def test_with_a_tracker_a_play_reaches_out_only_from_a_real_heap(has_tracker, apart, first, last):
    campaign = Drawn(has_tracker) if has_tracker else Drawn().fill_quota()
    campaign.doubts = [doubt("a", 11, 13, 0.4)]
    campaign.positions[1, 8:17] = campaign.positions[0, 0] + (apart, 0)
    assert campaign.offer().frames == list(range(first, last + 1))


def test_a_doubt_waits_until_its_stretch_has_the_quota():
    campaign = Drawn().fill_quota("bc")
    campaign.doubts = [doubt("a", 11, 13, 0.4)]
    campaign.play("a", 0, 0, 40)
    assert {task.reason for task in campaign.plan().tasks} == {"quota"}
    campaign.play("a", 1, 0, 20)
    assert campaign.tasks() == [("a", 21, 40), ("a", 12, 13)]


def test_the_doubt_with_most_points_at_stake_comes_first():
    campaign = doubted(doubt("a", 35, 37, 0.5), doubt("b", 2, 4, 0.3), doubt("c", 2, 4, 0.1))
    assert [ant for ant, *_ in campaign.tasks()] == ["b", "c", "a"]


def test_a_lost_ant_is_followed_from_its_last_position():
    campaign = doubted(doubt("a", 24, 40, 0.9))
    campaign.positions[0, 26:] = np.nan
    assert campaign.offer().frames == list(range(24, 41))


def test_the_target_decides_which_doubts_are_asked_about():
    doubts = doubt("a", 2, 4, 0.03), doubt("b", 2, 4, 0.3)
    asked = [len(doubted(*doubts, target_confidence=t).tasks()) for t in (0.5, 0.9, 0.99)]
    assert asked == [0, 1, 2]
    assert doubted(*doubts, adaptive=False).plan().is_done


def test_an_answer_is_weighed_before_its_doubt_is_asked_about_again():
    campaign = doubted(doubt("a", 11, 13, 0.4))
    campaign.play("a", 2, 11, 13, weighed=False)
    plan = campaign.plan()
    assert (plan.tasks, plan.is_waiting, plan.is_done) == ([], True, False)


def test_nobody_is_asked_about_a_spot_that_they_have_played():
    campaign = doubted(doubt("a", 11, 13, 0.4))
    campaign.play("a", 2, 11, 13)
    assert [player for player in range(4) if campaign.offer(player)] == [3]


@pytest.mark.parametrize("has_tracker", [False, True])
def test_a_second_try_starts_from_another_circle(has_tracker):
    campaign = doubted(doubt("a", 11, 13, 0.4), has_tracker=has_tracker)
    first = campaign.offer().frames
    campaign.play("a", 2, first[0], first[-1])
    assert campaign.offer().frames[0] < first[0]


def test_a_spot_goes_to_the_admin_after_its_limit():
    campaign = doubted(doubt("ab", 11, 13, 0.4), spot_limit=3)
    for player in range(2, 8):
        assert not campaign.plan().spots
        offer = campaign.offer(player)
        campaign.play("ab"[offer.ant], player, offer.frames[0], offer.frames[-1])
    plan = campaign.plan()
    assert plan.is_done
    assert [(s.cause, s.ants, s.chance) for s in plan.spots] == [("unsettled", ("a", "b"), 0.4)]


def test_a_reliable_player_gets_the_hard_spot_first():
    campaign = with_a_hard_spot()
    assert (campaign.offer(RELIABLE).ant, campaign.offer(SLOPPY).ant) == (1, 0)


def test_a_hard_spot_waits_only_for_a_reliable_player_who_is_around_and_has_not_seen_it():
    campaign, leases = with_a_hard_spot(), [("a", 5, 8)]
    assert campaign.offer(SLOPPY, around=[RELIABLE], leases=leases) is None
    assert campaign.offer(around=[RELIABLE], leases=leases) is None
    assert campaign.offer(SLOPPY, around=[], leases=leases).ant == 1
    campaign.play("b", RELIABLE, 30, 33)
    assert campaign.offer(SLOPPY, around=[RELIABLE, 0], leases=leases).ant == 1


def test_a_vandal_is_asked_about_no_doubt():
    assert with_a_hard_spot().offer(VANDAL) is None


def test_with_a_tracker_players_get_only_its_doubts_its_gaps_and_spot_checks():
    campaign = Drawn(has_tracker=True)
    checks = campaign.plan().tasks
    assert [(task.reason, task.end - task.begin + 1) for task in checks] == [("check", 5)] * 3
    for task in checks:
        campaign.play("abc"[task.ant], 0, task.begin - 1, task.end)
    assert campaign.plan().is_done

    campaign.doubts = [doubt("a", 2, 4, 0.3)]
    campaign.positions[2, 5:8] = np.nan
    assert campaign.tasks() == [("c", 5, 8), ("a", 3, 4)]
