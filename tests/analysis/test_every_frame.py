"""Which track an ant is on between steps, and the points that follow from it."""

import numpy as np
import pytest

from app.analysis.dense import CLICKED, COMPUTER, INTERPOLATED, UNKNOWN, DenseTracks
from app.analysis.spans import find_spans
from app.consensus.model import Consensus, JoinedTracks

LENGTH = 20
FRAMES, STEPS = np.arange(101), np.array([0, 50, 100])
ARC = np.column_stack([2.0 * FRAMES, 100 + 40 * np.sin(np.pi * FRAMES / 50)])
RISING, FALLING = (np.column_stack([2.0 * FRAMES, 100 + way * (FRAMES - 20)]) for way in (2, -2))


def tracker(*paths, suspect=(), frames=FRAMES):
    suspicion = np.zeros((len(paths), len(frames)))
    for track, frame, chance in suspect:
        suspicion[track, frame] = chance
    names = tuple(f"track {number}" for number in range(len(paths)))
    return JoinedTracks(names, frames, np.array(paths)[:, frames], suspicion)


def clicked(*paths, confidence=1.0, steps=STEPS):
    positions = np.array(paths)[:, steps]
    known = np.isfinite(positions[..., 0])
    chance = np.where(known, confidence, np.nan)
    return Consensus(tuple("abc"[: len(paths)]), steps, positions, chance, 2 * known)


def points(result, tracks=None):
    spans = tracks and find_spans(result, tracks, LENGTH)
    return DenseTracks(result, LENGTH, spans).at(FRAMES)


def without(path, first, last):
    return np.where(((first <= FRAMES) & (last >= FRAMES))[:, None], np.nan, path)


def test_between_clicks_the_ant_is_on_its_track():
    found = points(clicked(ARC + 1), tracker(ARC))

    assert found.positions[0] == pytest.approx(ARC)
    assert found.source[0, [0, 1, 49, 50]].tolist() == [CLICKED, COMPUTER, COMPUTER, CLICKED]
    assert found.confidence.min() == 1


def test_ants_change_tracks_where_the_tracker_mixed_them_up():
    before = (FRAMES <= 20)[:, None]
    mixed = np.where(before, RISING, FALLING), np.where(before, FALLING, RISING)

    found = points(clicked(RISING, FALLING), tracker(*mixed, suspect=[(0, 20, 0.3), (1, 20, 0.3)]))

    assert found.positions == pytest.approx(np.array([RISING, FALLING]))
    assert found.confidence[:, 30:].min() > 0.9


def test_a_change_that_may_be_at_either_of_two_meetings_is_unsure_between_them():
    wave = 30 * np.sin(np.pi * (FRAMES - 10) / 30)
    one, other = (np.column_stack([FRAMES, 100 + way * wave]) for way in (1, -1))
    suspect = [(track, frame, 0.3) for track in (0, 1) for frame in (10, 40)]
    ant = np.where((FRAMES <= 10)[:, None], one, other)

    found = points(clicked(ant), tracker(one, other, suspect=suspect))

    assert found.confidence[0, 15:35].max() < 0.7
    assert found.confidence[0, [3, 47]].min() > 0.9


def test_a_doubt_at_a_step_begins_where_the_track_may_have_changed_ant():
    result = clicked(ARC, confidence=np.array([1, 0.6, 0.6]))

    found = points(result, tracker(ARC, suspect=[(0, 30, 0.4)]))

    assert found.confidence[0, :31].min() > 0.99
    assert found.confidence[0, 31:].max() <= 0.6


def test_after_the_last_step_suspicion_adds_up():
    found = points(
        clicked(ARC, steps=STEPS[:2]), tracker(ARC, suspect=[(0, 60, 0.2), (0, 80, 0.5)])
    )

    assert found.confidence[0, [60, 61, 100]] == pytest.approx([1, 0.8, 0.4], abs=0.002)


def test_a_gap_in_the_track_is_a_line_between_its_ends():
    found = points(clicked(ARC), tracker(without(ARC, 21, 29)))

    assert (found.source[0, 21:30] == INTERPOLATED).all()
    assert found.positions[0, 25] == pytest.approx((ARC[20] + ARC[30]) / 2)


def test_a_tracker_that_skips_frames_is_interpolated_between_its_rows():
    found = points(clicked(ARC), tracker(ARC, frames=FRAMES[::2]))

    assert found.source[0, 2:5].tolist() == [COMPUTER, INTERPOLATED, COMPUTER]
    assert np.abs(found.positions[0] - ARC).max() < 0.1


def test_an_ant_out_of_view_is_on_its_track_only_while_that_is_seen():
    ant = without(ARC, 30, 79)

    found = points(clicked(ant), tracker(ant))

    np.testing.assert_allclose(found.positions[0], ant)
    assert (found.source[0, 30:80] == UNKNOWN).all()


def test_a_track_that_goes_on_where_players_saw_no_ant_is_not_followed():
    found = points(clicked(without(ARC, 30, 100)), tracker(ARC))

    assert np.isnan(found.positions[0, 1:]).all()


def test_two_ants_never_share_a_track_at_a_step():
    found = points(clicked(ARC, ARC + 4), tracker(ARC))

    assert found.source[:, 25].tolist() == [COMPUTER, INTERPOLATED]


def test_a_line_is_sure_for_an_ant_at_rest_and_not_for_one_that_goes_far():
    found = points(clicked(np.full((101, 2), 9.0), ARC))

    assert found.confidence[0].min() > 0.99
    assert found.confidence[1, 25] < 0.5 < 0.9 < found.confidence[1, 1]


def test_any_frames_and_ants_give_the_same_points_as_all():
    result, tracks = clicked(ARC, RISING), tracker(without(ARC, 21, 29), RISING)
    dense = DenseTracks(result, LENGTH, find_spans(result, tracks, LENGTH))
    frames = np.array([3, 25, 50, 77])

    for some, whole in zip(dense.at(frames, np.array([1]))[1:], dense.at(FRAMES)[1:], strict=True):
        np.testing.assert_array_equal(some[0], whole[1, frames])


def test_a_tracker_without_tracks_leaves_the_lines():
    empty = JoinedTracks((), FRAMES[:0], np.empty((0, 0, 2)), np.empty((0, 0)))

    assert set(points(clicked(ARC), empty).source[0]) == {CLICKED, INTERPOLATED}
