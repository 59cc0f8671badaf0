import numpy as np
import pytest

from app.services.campaigns.assignments.planning.model import Spans
from app.services.campaigns.assignments.planning.stretches import count_players
from app.services.campaigns.assignments.state import rules_of, step_seconds
from app.services.videos.geometry import Geometry
from app.services.videos.schemas import VideoSettings
from app.storage.tables.videos import Video
from tests.services.campaigns.assignments.drawn import Drawn


def test_players_are_counted_once_however_their_plays_overlap():
    random = np.random.default_rng(1)
    ant, player = random.integers(0, 4, (2, 60))
    first, last = np.sort(random.integers(0, 30, (2, 60)), axis=0)
    covered = np.zeros((4, 4, 30), bool)
    for a, p, f, end in zip(ant, player, first, last, strict=True):
        covered[a, p, f + 1 : end + 1] = True
    counted = count_players(Spans(np.arange(60), ant, player, first, last), (4, 30))
    assert (counted == covered.sum(axis=1)).all()


@pytest.mark.parametrize(("fps", "frame_step"), [(29.97, 100), (30, 50), (200, 10), (1, 20)])
def test_the_longest_play_takes_a_minute_or_two(fps, frame_step):
    settings = VideoSettings(frame_step=frame_step).model_dump()
    video = Video(**settings, width=960, height=540, fps=fps, frame_count=100_000)
    rules, seconds = rules_of(video), step_seconds(Geometry.of(video))
    assert 60 <= rules.stretch_steps * seconds <= 100
    assert max(rules.reach, rules.search_steps) * seconds <= 150


def test_a_later_stretch_waits_for_a_consensus_of_the_one_before():
    campaign = Drawn().fill_quota("bc")
    for player in (0, 1):
        campaign.play("a", player, 0, 20, weighed=False)
    assert campaign.tasks() == []
    assert campaign.plan().is_waiting


def test_a_later_stretch_starts_before_its_ant_joins_a_heap():
    campaign = Drawn().fill_quota("bc")
    for player in (0, 1):
        campaign.play("a", player, 0, 20)
    campaign.positions[1, 17:22] = campaign.positions[0, 0] + 3
    assert campaign.offer().frames == list(range(16, 41))


def test_only_the_rest_of_an_unfinished_play_is_asked_again_and_not_of_its_player():
    campaign = Drawn().fill_quota("bc")
    campaign.play("a", 0, 0, 40)
    campaign.play("a", 1, 0, 28, asked_to=40)
    assert campaign.offer().frames == list(range(27, 41))
    assert campaign.offer(player=1) is None


def test_a_play_counts_for_the_ant_in_its_circle_whatever_its_name():
    campaign = Drawn().fill_quota("c")
    campaign.play("a", 0, 0, 40)
    campaign.play("b", 1, 0, 40, circled="a")
    assert campaign.plan().players.tolist() == [[2, 2], [0, 0], [2, 2]]
    assert campaign.tasks() == [("b", 1, 20)]


def test_two_players_go_on_past_a_stretch_that_neither_may_take_again():
    campaign = Drawn().fill_quota("bc")
    campaign.play("a", 0, 0, 20)
    campaign.play("a", 1, 0, 8, asked_to=20)
    assert campaign.offer().frames[-1] == 20
    assert [campaign.offer(player).frames[-1] for player in (0, 1)] == [40, 40]


def test_an_ant_that_is_out_of_view_is_circled_where_it_was_last_seen():
    campaign = Drawn().fill_quota("bc")
    for player in (0, 1):
        campaign.play("a", player, 0, 20)
    campaign.positions[0, 15:] = np.nan
    offer = campaign.offer(player=0)
    assert (offer.x, offer.y, offer.frames) == (100, 100, list(range(14, 41)))


def test_an_ant_that_stays_out_of_view_goes_to_the_admin_and_is_played_on_from_a_pin():
    campaign = Drawn().fill_quota("bc")
    campaign.positions[0, 4:] = np.nan
    for player in (0, 1):
        campaign.play("a", player, 0, 20)
    frames = campaign.offer().frames
    assert frames == list(range(3, 4 + campaign.rules.search_steps))
    for player in (0, 1):
        campaign.play("a", player, frames[0], frames[-1])
    plan = campaign.plan()
    assert plan.is_done
    assert [(s.cause, s.ants, s.first_frame) for s in plan.spots] == [("out_of_view", ("a",), 3)]

    campaign.positions[0, 36] = 300
    assert (campaign.offer().frames, campaign.plan().spots) == (list(range(36, 41)), [])


def test_a_stretch_that_nobody_finishes_goes_to_the_admin():
    campaign = Drawn(spot_limit=1).fill_quota("bc")
    for player in range(3):
        assert not campaign.plan().is_done
        campaign.play("a", player, 0, 30, asked_to=40)
    plan = campaign.plan()
    assert plan.is_done
    assert [(s.cause, s.first_frame, s.last_frame) for s in plan.spots] == [("unfinished", 30, 40)]


def test_nobody_gets_the_same_circle_twice():
    campaign = Drawn().fill_quota("bc")
    campaign.positions[0, 1:] = np.nan
    for player in (0, 1):
        campaign.play("a", player, 0, 20)
    assert campaign.offer().frames == list(range(31))
    assert campaign.offer(player=0) is None


def test_a_player_who_has_had_the_best_circle_gets_the_next_best():
    campaign = Drawn().fill_quota("bc")
    campaign.play("a", 0, 0, 20)
    campaign.play("a", 1, 0, 16)
    campaign.play("a", 1, 16, 20)
    campaign.positions[1, 17:22] = campaign.positions[0, 0] + 3
    assert [campaign.offer(player).frames[0] for player in (0, 1)] == [16, 15]


def test_an_ant_that_appears_just_before_a_stretch_ends_is_played_on_by_the_same_players():
    campaign = Drawn().fill_quota("bc")
    campaign.starts[0] = campaign.starts[0]._replace(frame=19)
    assert campaign.offer().frames == [19, 20]
    for player in (0, 1):
        campaign.play("a", player, 19, 20)
    assert [campaign.offer(player).frames[0] for player in (0, 2)] == [20, 19]
