from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from app.errors import InvalidInput
from app.research.simulation.colony import first_sightings, generate_colony
from app.research.simulation.scene import Scene

SMALL = Scene(ants=10, width=400, height=300, ant_length=40, frame_count=3000, resting=0.3)


def strides(scene):
    return np.linalg.norm(np.diff(generate_colony(scene).tracks().positions, axis=1), axis=2)


def test_the_seed_decides_the_colony():
    first, again, other = (generate_colony(SMALL, seed).poses for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.allclose(first, other)


def test_ants_walk_smoothly_and_head_first_inside_the_arena():
    colony, frames = generate_colony(SMALL), np.arange(SMALL.frame_count)
    positions, headings = colony.positions(frames), colony.headings(frames)
    dx, dy = np.moveaxis(np.diff(positions, axis=1), 2, 0)
    walking = np.hypot(dx, dy) > 0.2

    assert ((positions > 0) & (positions < (400, 300))).all()
    assert np.hypot(dx, dy).max() < SMALL.ant_length / 20
    assert np.abs(np.diff(headings)).max() < 0.25
    assert np.cos(np.arctan2(dy, dx) - headings[:, 1:])[walking].mean() > 0.9


def test_speed_and_resting_set_the_pace():
    restless = replace(SMALL, resting=0, meetings=0)
    assert strides(restless).mean() == pytest.approx(SMALL.speed * 40 / 30, rel=0.3)
    assert (strides(replace(SMALL, resting=0.9)) < 0.01).mean() > 0.6


def test_meetings_bring_ants_together():
    def contacts(meetings):
        scene = replace(SMALL, meetings=meetings).at_density(0.05)
        steps = generate_colony(scene).tracks(30).positions.swapaxes(0, 1)
        return sum((pdist(step) < 30).sum() for step in steps)

    assert contacts(10) > 2 * contacts(0)


def test_density_sizes_the_arena():
    assert Scene(ants=500).at_density(0.2).density == pytest.approx(0.2, rel=0.01)


def test_some_ants_come_late():
    tracks = generate_colony(replace(SMALL, late=0.3)).tracks(10)
    assert sum(start.frame > 0 for start in first_sightings(tracks)) == 3


def test_some_ants_leave_and_return():
    scene = replace(SMALL, leaving=0.4, away_seconds=5, speed=0.5)
    away = np.isnan(generate_colony(scene).tracks(10).positions[..., 0])

    assert away.any(axis=1).sum() == 4
    assert not away[:, [0, -1]].any()


def test_the_smallest_colony():
    tracks = generate_colony(Scene(ants=1, frame_count=1)).tracks()
    assert np.isfinite(tracks.positions).sum() == 2


@pytest.mark.parametrize("setting", [{"ants": 0}, {"resting": 2}, {"width": 10}])
def test_impossible_scenes_are_refused(setting):
    with pytest.raises(InvalidInput) as caught:
        Scene(**setting)
    assert caught.value.field in setting
