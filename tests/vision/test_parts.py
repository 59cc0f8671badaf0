"""A video followed in parts."""

from itertools import islice, pairwise

import numpy as np
import pytest

from app.consensus.tracklets import Tracklet
from app.formats.video.frames import file_frames
from app.vision.parts import LEAD_FRAMES, follow_part, join_parts, plan_parts
from tests.footage_made import filmed, lively


def still(name, first, last, x):
    frames = np.arange(first, last + 1)
    return Tracklet(name, frames, np.full((len(frames), 2), float(x)), np.zeros(len(frames)))


def extents(tracklets):
    return sorted((each.frames[0], each.frames[-1], each.positions[0, 0]) for each in tracklets)


@pytest.mark.parametrize(("first", "last"), [(0, 0), (0, 1), (7, 140), (7, 160), (30, 10_000)])
def test_parts_cover_the_frames_and_neighbours_share_one(first, last):
    parts = plan_parts(first, last, 100)

    assert (parts[0][0], parts[-1][1]) == (first, last)
    assert all(one[1] == other[0] for one, other in pairwise(parts))
    assert all(end - begin <= 150 for begin, end in parts)


def test_joined_parts_agree_with_one_pass(tmp_path):
    film = filmed(tmp_path, lively(ants=20, frame_count=240, speed=0.5, resting=0.6))
    appearance, bounds = film.read().appearance, plan_parts(0, 239, 80)
    parts = []
    for first, last in bounds:
        lead = max(first - LEAD_FRAMES, 0)
        frames = islice(file_frames(film.path, lead), last - lead + 1)
        parts.append(follow_part(frames, appearance, film.starts))

    joined = join_parts(parts, bounds, film.length)

    assert all((np.diff(each.frames) == 1).all() for each in joined)
    (error, confidence), (whole, its_confidence) = map(film.outcome, (joined, film.follow()))
    assert max(error.max(), whole.max()) < 0.3
    assert (confidence >= 0.9).mean() == pytest.approx((its_confidence >= 0.9).mean(), abs=0.1)


def test_a_track_goes_on_through_several_parts_without_its_leads():
    parts = [[still("a", 0, 10, 5)], [still("b", 4, 20, 6)], [still("c", 14, 30, 5)]]

    (joined,) = join_parts(parts, [(0, 10), (10, 20), (20, 30)], 20)

    assert joined.frames.tolist() == list(range(31))
    assert not joined.suspicion.any()


def test_where_parts_disagree_the_track_ends_in_doubt():
    parts = [[still("a", 0, 10, 5)], [still("b", 4, 20, 12)]]

    ended, begun = join_parts(parts, [(0, 10), (10, 20)], 20)

    assert extents([ended, begun]) == [(0, 9, 5), (10, 20, 12)]
    assert ended.suspicion[-1] > 0.1


def test_two_tracks_in_one_place_are_not_joined_by_guess():
    parts = [[still("a", 0, 10, 5), still("b", 0, 10, 6)], [still("c", 10, 20, 5.4)]]

    joined = join_parts(parts, [(0, 10), (10, 20)], 20)

    assert extents(joined) == [(0, 9, 5), (0, 9, 6), (10, 20, 5.4)]


def test_parts_may_be_empty_and_tracks_may_lie_in_a_lead_or_in_the_shared_frame():
    parts = [[], [still("a", 2, 8, 5), still("b", 20, 20, 9)], [still("c", 15, 30, 9)], []]

    joined = join_parts(parts, [(0, 10), (10, 20), (20, 30), (30, 40)], 20)

    assert extents(joined) == [(20, 29, 9)]
