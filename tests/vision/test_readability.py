"""When the computer steps back, and why."""

import numpy as np
import pytest

from app.errors import InvalidInput
from app.formats.video.frames import file_frames
from app.research.simulation.scene import CLUTTERED_NEST, Look
from app.vision.readability import read_ants
from tests.footage_made import filmed, lively, scripted


@pytest.fixture(scope="module")
def film(tmp_path_factory):
    return filmed(tmp_path_factory.mktemp("film"), lively(40, (20, 12), ants=8, frame_count=2))


@pytest.mark.parametrize("seed", range(2))
def test_it_steps_back_on_a_cluttered_nest_and_not_on_a_clean_one(tmp_path, seed):
    colony = lively(30, (16, 9), seed, ants=50, frame_count=1)

    assert "soil, brood or debris" in filmed(tmp_path, colony, CLUTTERED_NEST).read().obstacle
    assert filmed(tmp_path, colony).read()[1:] == (None, None)


def test_positions_on_no_ant_are_an_obstacle(film):
    beside = [start._replace(x=(start.x + 170) % 800) for start in film.starts]

    assert "listed" in film.read(beside).obstacle
    assert "on no ant" in film.read(beside[:3] + film.starts[3:]).obstacle


@pytest.mark.parametrize("given", [10, 160])
def test_a_length_that_is_far_off_is_named(film, given):
    reading = film.read(length=given)

    assert reading.ant_length == pytest.approx(40, rel=0.2)
    assert f"and not {given}" in reading.obstacle


def test_a_chain_of_ants_is_not_taken_for_one_long_ant(tmp_path):
    chain = [((x, 80), (x, 80)) for x in range(90, 155, 16)]

    assert filmed(tmp_path, scripted(chain, 1)).read()[1:] == (None, None)


def test_tiny_ants_are_an_obstacle(tmp_path):
    assert "too small" in filmed(tmp_path, lively(4, (30, 20), frame_count=1)).read().obstacle


def test_the_stripes_of_an_interlaced_film_are_no_clutter(tmp_path):
    film = filmed(tmp_path, lively(14, (20, 12), frame_count=1))
    ((_, frame),) = file_frames(film.path)
    luma = frame.luma * np.resize([1, 0.7], len(frame.luma))[:, None]
    striped = frame._replace(luma=luma.astype(np.uint8))

    reading = read_ants(lambda _: iter([(0, striped)]), film.starts, (280, 168), 14)

    assert reading.obstacle is None


def test_ants_listed_after_the_last_frame_are_refused(film):
    with pytest.raises(InvalidInput, match="ends before frame 9"):
        film.read([start._replace(frame=9) for start in film.starts])


def test_dark_ants_that_touch_are_not_taken_for_bright_floor(tmp_path):
    side_by_side = [((60, 60), (60, 60)), ((70, 71), (70, 71))]

    assert filmed(tmp_path, scripted(side_by_side, 1)).read().appearance.contrast.is_dark


def test_it_steps_back_on_painted_ants_among_brood_and_a_little_debris(tmp_path):
    colony = lively(30, (16, 9), ants=50, frame_count=1)

    assert filmed(tmp_path, colony, Look(painted=1, brood=1, debris=0.5)).read().obstacle
