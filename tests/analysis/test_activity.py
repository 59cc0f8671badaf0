"""At 10 frames a second with a step every 10 frames, so steps are one second apart."""

import numpy as np
import pytest

from app.analysis.activity import measure_activity, occupancy
from app.analysis.recording import Recording
from tests.tracks_made import GAP, along_x, made

VIDEO = Recording(ant_length=20, fps=10, pixels_per_mm=10)  # jitter is 5 px


def activity(points, step=10, **options):
    return measure_activity(made({"a": points}, step), VIDEO, **options).rows()[0]


def test_a_walk_around_a_triangle_with_a_rest():
    # 30 px, 2 s of rest, 40 px, and 50 px back: 120 px in 5 s, of which it walked for 3.
    # The triangle's area is 30 * 40 / 2, and its longest side 50.
    assert activity([(0, 0), (30, 0), (30, 0), (30, 0), (30, 40), (0, 0)]) == {
        **{"ant": "a", "seen_s": 5, "rest_s": 2, "rest_share": 0.4},
        **{"distance_px": 120, "speed_px_s": 24, "walking_speed_px_s": 40},
        **{"range_span_px": 50, "range_area_px2": 600},
        **{"distance_mm": 12, "speed_mm_s": 2.4, "walking_speed_mm_s": 4},
        **{"range_span_mm": 5, "range_area_mm2": 6},
    }


def test_click_jitter_is_not_walking():
    # 100 moves of 4 px to and fro would add up to 400 px.
    shaky = along_x(*[0, 4] * 50, 0)
    found = activity(shaky)
    assert (found["distance_px"], found["rest_s"], found["walking_speed_px_s"]) == (0, 100, None)
    assert activity(shaky, jitter=0)["distance_px"] == 400


def test_clicks_on_either_side_of_a_resting_ant_are_not_walking():
    # Each is 4 px from the ant, so they are 8 px apart. 11 px and back is a real trip.
    assert activity(along_x(0, 4, -4, 4, -4, 4, 0))["distance_px"] == 0
    assert activity(along_x(0, 0, 11, 0, 0))["distance_px"] == 22


@pytest.mark.parametrize("step", [10, 1])
def test_small_moves_that_add_up_are_walking_however_fine_the_steps(step):
    # It rests for 10 s, walks 40 px at 4 px a second, and rests for 10 s.
    found = activity(along_x(*np.interp(range(0, 301, step), [100, 200], [0, 40])), step)
    assert (found["distance_px"], found["rest_s"], found["walking_speed_px_s"]) == (40, 20, 4)


def test_pacing_keeps_every_turn():
    # 200 laps of 40 px there and 40 px back, in moves of 4 px.
    found = activity(along_x(*4 * np.abs(np.arange(4001) % 20 - 10)))
    assert (found["distance_px"], found["rest_s"]) == (16_000, 0)


def test_creeping_adds_distance_but_is_rest():
    # 10 px in 100 s is below the slowest walk, which is 0.02 * 20 = 0.4 px a second.
    found = activity(along_x(*np.linspace(0, 10, 101)))
    assert (found["distance_px"], found["rest_s"]) == (10, 100)


def test_a_gap_is_neither_movement_nor_rest():
    # 10 px in the first second and 20 px in the last. The 490 px across the gap were not seen.
    found = activity(along_x(0, 10, None, None, 500, 520))
    assert (found["seen_s"], found["rest_s"], found["distance_px"]) == (2, 0, 30)
    assert (found["speed_px_s"], found["range_span_px"]) == (15, 520)


def test_an_ant_never_followed_has_no_figures():
    never, once = activity([GAP, GAP]), activity([(3, 3), GAP])
    assert {name for name, value in never.items() if value is not None} == {
        "ant",
        "seen_s",
        "rest_s",
    }
    assert (once["distance_px"], once["range_area_px2"]) == (None, 0)


def test_occupancy_spreads_a_move_over_its_cells_and_gives_a_gap_nothing():
    # 1 s at rest in the first cell, then 1 s from its middle to the third's: 1/4, 1/2 and 1/4.
    result = made({"a": along_x(5, 5, 25, None, 35, y=5)})
    spent = occupancy(result, result.frames / 10, np.arange(0, 41, 10.0), np.array([0, 10.0]))
    assert spent.ravel().tolist() == [1.25, 0.5, 0.25, 0]
