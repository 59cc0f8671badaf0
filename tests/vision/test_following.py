"""Following ants in rendered footage."""

import numpy as np
import pytest

from app.formats.video.frames import file_frames
from app.research.simulation.scene import Look
from app.vision.parts import follow_part
from tests.footage_made import filmed, lively, scripted

BYSTANDERS = [((30, 20), (90, 20)), ((200, 140), (140, 140))]


@pytest.mark.parametrize("is_bright", [False, True])
@pytest.mark.parametrize("length", [10, 40, 150])
def test_dark_and_bright_ants_of_any_size_are_followed(tmp_path, length, is_bright):
    colony = lively(length, (7, 5), ants=3, frame_count=15)
    film = filmed(tmp_path, colony, Look(is_bright=is_bright))

    error, _ = film.outcome(film.follow())

    assert error.max() < 0.15


@pytest.mark.parametrize(
    "look",
    [
        Look(light_change=0.7, noise=3),
        Look(light_change=0.7, is_bright=True),
        Look(reflections=0.5),
        Look(variety=0.15),
        Look(brood=1, debris=1),
    ],
    ids=["dimmed", "bright and dimmed", "reflections", "unlike sizes", "some brood and debris"],
)
def test_awkward_footage_is_followed(tmp_path, look):
    film = filmed(tmp_path, lively(ants=8, fps=10, speed=0.6), look)

    error, confidence = film.outcome(film.follow())

    assert error.max() < 0.3
    assert (confidence >= 0.9).mean() > 0.7


def test_ants_that_rest_for_long_stay_seen_and_sure(tmp_path):
    resting = [((60, 60), (60, 60)), ((70, 71), (70, 71)), ((180, 90), (180, 90))]
    film = filmed(tmp_path, scripted(resting, 900))

    error, confidence = film.outcome(film.follow())

    assert error.max() < 0.1
    assert confidence.min() >= 0.9


def test_ants_that_cross_keep_their_names(tmp_path):
    crossing = [((60, 50), (180, 110)), ((60, 110), (180, 50))]
    film = filmed(tmp_path, scripted(crossing + BYSTANDERS, 80))

    error, confidence = film.outcome(film.follow())

    assert error.max() < 0.2
    assert confidence[2:].min() > 0.99


def test_an_ant_that_walks_the_length_of_another_is_a_doubt(tmp_path):
    overtaking = [((40, 80), (200, 80)), ((80, 80), (160, 80))]
    film = filmed(tmp_path, scripted(overtaking + BYSTANDERS, 120))

    _, confidence = film.outcome(film.follow())

    assert confidence[:2, :20].min() > 0.99
    assert confidence[:2, -1].max() < 0.9


def test_sure_points_are_right_among_small_ants_that_keep_crossing(tmp_path):
    colony = lively(10, (16, 10), ants=40, frame_count=250, speed=3, meetings=6, rest_seconds=3)
    film = filmed(tmp_path, colony, Look(variety=0.1, noise=3))

    error, confidence = film.outcome(film.follow())

    is_sure = confidence >= 0.9
    assert is_sure.mean() > 0.2
    assert (error[is_sure] > 0.5).mean() <= 0.01


def test_an_ant_that_leaves_has_no_position(tmp_path):
    film = filmed(tmp_path, scripted([((60, 80), (180, 80)), *BYSTANDERS], 80, [(0, 40, 99)]))

    error, confidence = film.outcome(film.follow())

    assert error[0, :40].max() < 0.1
    assert np.isnan(confidence[0, 40:]).all()


def test_whoever_comes_out_where_an_ant_went_in_is_not_surely_that_ant(tmp_path):
    walks = [((100, 80), (110, 80)), *BYSTANDERS]
    film = filmed(tmp_path, scripted(walks, 120, [(0, 40, 70)]))

    _, confidence = film.outcome(film.follow())

    assert not (confidence[0, 41:] >= 0.9).any()


def test_an_unlisted_ant_that_enters_late_gets_a_track(tmp_path):
    film = filmed(tmp_path, scripted([*BYSTANDERS, ((60, 80), (180, 80))], 80, [(2, 0, 29)]))

    *listed, late = film.follow(film.starts[:2])

    assert len(listed) == 2
    assert 30 <= late.frames[0] <= 34
    assert np.abs(late.positions - film.truth[2, late.frames]).max() < 2


def test_a_late_ant_is_followed_from_where_it_is_listed(tmp_path):
    film = filmed(tmp_path, scripted([*BYSTANDERS, ((60, 80), (180, 80))], 80, [(2, 0, 29)]))

    error, confidence = film.outcome(film.follow())

    assert np.isnan(confidence[2, :30]).all()
    assert error[2, 30:].max() < 0.1


def test_nothing_outside_the_outline_is_followed(tmp_path):
    film = filmed(tmp_path, scripted(BYSTANDERS, 20))

    (only,) = film.follow(film.starts[:1], outline=[(0, 0), (240, 0), (0, 160)])

    assert np.abs(only.positions - film.truth[0]).max() < 2


def test_the_ants_of_a_crowded_nest_are_found_without_the_list(tmp_path):
    colony = lively(20, (16, 9), ants=50, frame_count=10, resting=1)
    film = filmed(tmp_path, colony)

    tracklets = follow_part(file_frames(film.path), film.read().appearance)

    found = np.array([each.positions[-1] for each in tracklets if each.frames[-1] == 9])
    apart = np.linalg.norm(film.truth[:, -1, None] - found, axis=2).min(axis=1)
    assert (apart < 0.2 * film.length).sum() >= 48
    assert len(found) <= 51


def test_blank_frames_and_no_frames_give_no_tracks(tmp_path):
    film = filmed(tmp_path, scripted(BYSTANDERS, 20, [(0, 5, 99), (1, 5, 99)]))
    appearance = film.read().appearance

    assert follow_part(file_frames(film.path, 6), appearance) == []
    assert follow_part([], appearance) == []
