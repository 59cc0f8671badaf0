import numpy as np
import pytest

from app.consensus import Problem, solve
from app.consensus.model import ConsensusWithoutTracker
from app.consensus.tracklets import JoinedTracks
from tests.consensus.flow.scenes import (
    FRAMES,
    MEETING,
    assert_follows,
    confidence_of,
    crossing,
    hidden,
    passing,
    resting,
    sighting,
    switching,
    tracker,
    walking,
)


def doubts_at(result, step):
    return [d.ants for d in result.doubts if d.first_frame <= FRAMES[step] <= d.last_frame]


@pytest.mark.parametrize("scene", [crossing, passing])
def test_a_tracker_alone_is_followed_and_doubted_at_its_swap(scene):
    a, b = scene()
    tracks = {"a": switching(a, b), "b": switching(b, a), "c": resting(100, 20)}

    result = solve(Problem([], tracker=tracker(**tracks)))

    np.testing.assert_allclose(result.positions, list(tracks.values()))
    assert doubts_at(result, MEETING)[0] == ("a", "b")
    assert confidence_of(result, "a")[-1] < confidence_of(result, "a")[15] - 0.05
    assert confidence_of(result, "c").min() > 0.9
    assert not result.support.any()


@pytest.mark.parametrize("scene", [crossing, passing])
@pytest.mark.parametrize("listed", [False, True])
def test_two_short_plays_mend_a_trackers_swap_to_the_end(play, scene, listed):
    a, b = scene()
    swapped = tracker(a=switching(a, b), b=switching(b, a))
    starts = [sighting("a", a), sighting("b", b)] * listed
    result = solve(Problem(play("a", a, 2, 16, 25), FRAMES, starts, tracker=swapped))
    assert_follows(result, a=a, b=b)


def test_listed_ants_take_the_tracks_that_begin_on_them():
    a, b = walking((0, 100, 100), (39, 500, 100)), resting(300, 400)
    starts = [sighting("queen", a), sighting("worker", b)]

    result = solve(Problem([], starts=starts, tracker=tracker(x=b, y=a)))

    assert result.names == ("queen", "worker")
    assert_follows(result, queen=a, worker=b)


def test_a_gap_and_a_leap_are_doubts():
    gap = hidden(resting(100, 100), 10, 14)
    leap = switching(resting(500, 300), resting(560, 300), 30)

    result = solve(Problem([], tracker=tracker(gap=gap, leap=leap)))

    assert_follows(result, gap=gap, leap=leap)
    assert set(doubts_at(result, 12)) == {("gap",)}
    assert set(doubts_at(result, 30)) == {("leap",)}


def test_a_play_joins_the_pieces_of_a_broken_track(play):
    a = walking((0, 100, 100), (39, 800, 300))
    pieces = tracker(early=hidden(a, 15, 40), late=hidden(a, 0, 22))
    problem = Problem(play("a", a, 1, 12, 25), FRAMES, [sighting("a", a)], tracker=pieces)
    assert_follows(solve(problem), a=a)


def test_a_tracker_makes_sloppy_clicks_precise(play):
    a, b = crossing()
    plays = play("a", a, 2, error=6) + play("b", b, 2, error=6)
    alone, helped = (solve(Problem(plays, tracker=t)) for t in (None, tracker(a=a, b=b)))
    assert np.nanstd(helped.positions - [a, b]) < 0.6 * np.nanstd(alone.positions - [a, b])


def test_a_trackers_odd_turns_stand_where_no_player_looked():
    a = switching(resting(100, 100), resting(400, 300), 10)
    b = hidden(resting(104, 100), 0, 12)
    assert_follows(solve(Problem([], tracker=tracker(a=a, b=b))), a=a, b=b)


def test_a_circle_on_a_trackers_phantom_proves_no_swap(play):
    a, b = resting(300, 300), resting(300, 345)
    drifted = a.copy()
    drifted[18:23] = 300, 380
    plays = play("a", switching(drifted, b), 5, MEETING, 26)

    result = solve(Problem(plays, FRAMES, tracker=tracker(a=drifted, b=b)))

    assert_follows(result, b=b)
    assert ("a",) in doubts_at(result, MEETING)


def test_players_who_see_an_ant_return_beat_a_track_that_took_it(play):
    a = hidden(walking((0, 300, 100), (10, 300, 20), (22, 330, 20), (39, 500, 300)), 11, 22)
    thief = switching(resting(360, 20), a, 22)
    tracks = tracker(a=hidden(a, 11, 40), phantom=hidden(thief, 0, 14))
    result = solve(Problem(play("a", a, 2, 8, 26), FRAMES, [sighting("a", a)], tracker=tracks))
    assert_follows(result, a=a)


def test_an_ant_that_players_saw_stay_away_takes_no_later_track(play):
    a = hidden(walking((0, 300, 100), (10, 300, 20)), 11, 40)
    tracks = tracker(a=a, phantom=hidden(resting(310, 25), 0, 14))

    result = solve(Problem(play("a", a, 4), FRAMES, [sighting("a", a)], tracker=tracks))

    assert_follows(result, a=a)
    assert not doubts_at(result, 30)


def seen_in_the_picture(suspicion, **tracks):
    """Calibrated tracks, with each one's `suspicion` at the meeting."""
    chances = np.zeros((len(tracks), len(FRAMES)))
    chances[:, MEETING] = suspicion
    return JoinedTracks(tuple(tracks), FRAMES, np.array(list(tracks.values())), chances)


@pytest.mark.parametrize("scene", [crossing, passing])
@pytest.mark.parametrize("every", [1, 8])
@pytest.mark.parametrize("suspicion", [(0, 0), (0.05, 0.05), (0.3, 0.3), (0.2, 0), (0.4, 0.1)])
def test_confidence_falls_by_a_calibrated_suspicion_and_by_nothing_else(scene, every, suspicion):
    a, b = scene()
    starts, tracks = [sighting("a", a), sighting("b", b)], seen_in_the_picture(suspicion, x=a, y=b)

    result = solve(Problem([], FRAMES[::every], starts, tracker=tracks))

    assert_follows(result, a=a[::every], b=b[::every])
    assert result.confidence[:, result.frames <= FRAMES[MEETING]].min() > 0.99
    np.testing.assert_allclose(1 - result.confidence[:, -1], suspicion, rtol=0.3, atol=0.01)
    doubted = {name for ants in doubts_at(result, MEETING) for name in ants}
    assert doubted == {name for name, chance in zip("ab", suspicion, strict=True) if chance}


@pytest.mark.parametrize("scene", [crossing, passing])
@pytest.mark.parametrize("swapped", [False, True])
@pytest.mark.parametrize("by", ["plays", "pin"])
def test_a_few_plays_or_one_pin_settle_a_suspicious_place(play, scene, swapped, by):
    a, b = scene()
    x, y = (switching(a, b), switching(b, a)) if swapped else (a, b)
    plays = play("a", a, 2, 16, 25) + play("b", b, 1, 16, 25) if by == "plays" else []
    pins = [sighting("a", a, 30)] if by == "pin" else []
    starts = [sighting("a", a), sighting("b", b)]

    result = solve(Problem(plays, FRAMES, starts, pins, seen_in_the_picture(0.3, x=x, y=y)))

    assert_follows(result, a=a, b=b)
    assert result.confidence.min() > 0.9


@pytest.mark.parametrize("scene", [crossing, passing])
def test_players_overrule_a_calibrated_tracker_that_was_sure(play, scene):
    a, b = scene()
    tracks = seen_in_the_picture(0, x=switching(a, b), y=switching(b, a))
    starts = [sighting("a", a), sighting("b", b)]
    one, many = play("a", a, 1, 16, 25), play("a", a, 3, 16, 25) + play("b", b, 3, 16, 25)

    assert doubts_at(solve(Problem(one, FRAMES, starts, tracker=tracks)), MEETING)
    assert_follows(solve(Problem(many, FRAMES, starts, tracker=tracks)), a=a, b=b)


def five_ants():
    return {name: walking((0, 100, 150 * n), (39, 900, 150 * n)) for n, name in enumerate("abcde")}


def test_a_tracker_is_trusted_less_once_players_overrule_a_sure_move(play):
    ants = five_ants()
    tracks = seen_in_the_picture(0, **ants | {"a": switching(ants["a"], resting(500, 900))})
    starts = [sighting(name, track) for name, track in ants.items()]
    overruling, confirming = play("a", ants["a"], 2, 16, 39), []
    for name in "bcde":
        confirming += play(name, ants[name], 1)

    def last_confidence(plays):
        return confidence_of(solve(Problem(plays, FRAMES, starts, tracker=tracks)), "e")[-1]

    assert last_confidence([]) > 0.99
    assert last_confidence(overruling) < 0.7
    assert last_confidence(overruling + confirming) > 0.9


@pytest.mark.parametrize("is_right", [True, False])
def test_the_computers_suspicion_falls_only_where_players_keep_confirming_it(play, is_right):
    pairs = [[path + np.array([0, 400 * pair]) for path in crossing()] for pair in range(21)]
    ants = {
        f"{pair}{name}": pairs[pair][side] for pair in range(21) for side, name in enumerate("ab")
    }
    tracks = dict(ants)
    for pair, (a, b) in enumerate([] if is_right else pairs[:8]):
        tracks[f"{pair}a"], tracks[f"{pair}b"] = switching(a, b), switching(b, a)
    starts = [sighting(name, track) for name, track in ants.items()]
    plays = [one for name in list(ants)[:-2] for one in play(name, ants[name], 1, 12, 29)]

    result = solve(Problem(plays, FRAMES, starts, tracker=seen_in_the_picture(0.3, **tracks)))

    doubt = 1 - confidence_of(result, "20a")[-1]  # of the pair that nobody played
    assert doubt == pytest.approx(0.09 if is_right else 0.3, rel=0.3)


@pytest.mark.parametrize(("honest", "is_set_aside"), [(True, True), (False, False)])
def test_a_tracker_is_set_aside_by_many_players_and_not_by_one(play, honest, is_set_aside):
    ants = five_ants()
    starts = [sighting(name, track) for name, track in ants.items()]
    staying = {name: resting(*track[0]) for name, track in ants.items()}
    plays = []
    for name, track in ants.items():
        plays += play(name, switching(track, track + 75, 1), 2, 0, 5, None if honest else "vandal")

    result = solve(Problem(plays, FRAMES, starts, tracker=tracker(**staying)))

    assert isinstance(result, ConsensusWithoutTracker) == is_set_aside
    assert np.isnan(result.positions[:, 6:]).all() == is_set_aside


def test_a_tracker_that_misses_only_the_played_ant_keeps_its_say(play):
    ants = five_ants()
    missed = ants.pop("a")
    result = solve(Problem(play("a", missed, 3), FRAMES, tracker=tracker(**ants)))
    assert_follows(result, a=missed, **ants)
