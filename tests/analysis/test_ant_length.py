"""The warning about an ant length that the clicks disagree with."""

import re
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner

from app.analysis.ant_length import estimates_from_clicks, length_warning
from app.cli.main import main
from app.formats.plays import read_plays, write_plays
from app.formats.source import Source
from app.research.simulation.colony import generate_colony
from app.research.simulation.crowd import Crowd
from app.research.simulation.habits import PROFILES
from app.research.simulation.scene import Scene
from tests.shared_data import shared_file


def plays_on(length, profile="paper", density=0.02, hand_error=0):
    scene = Scene(ants=12, ant_length=length, frame_count=2000).at_density(density)
    plays = Crowd(generate_colony(scene).tracks(100), length, PROFILES[profile]).plays()
    noise = np.random.default_rng(0).normal
    return [replace(p, points=p.points + noise(0, hand_error, p.points.shape)) for p in plays]


def suggested(given, plays):
    warning = length_warning(given, estimates_from_clicks(plays))
    return warning and float(re.search(r"about ([\d.]+)\.", warning)[1])


@pytest.mark.parametrize("profile", ["paper", "wild"])
@pytest.mark.parametrize(("length", "wrong"), [(13, 60), (60, 13), (200, 60)])
def test_a_wrong_length_gets_a_better_one_and_the_right_one_no_warning(profile, length, wrong):
    plays = plays_on(length, profile)
    assert suggested(length, plays) is None
    assert suggested(wrong, plays) == pytest.approx(length, rel=0.3)


def test_small_ants_are_told_by_their_spacing_where_hands_are_unsteady():
    plays = plays_on(13, density=0.35, hand_error=2)
    assert suggested(13, plays) is None
    assert suggested(60, plays) < 30


def test_real_plays_fit_their_ants():
    plays = read_plays(Source.from_path(shared_file("data/colony05/plays.csv")))
    assert suggested(60, plays) is None
    assert suggested(13, plays) == suggested(200, plays) == pytest.approx(60, rel=0.2)


def test_too_few_clicks_say_nothing():
    plays = plays_on(13)
    assert estimates_from_clicks([]) == estimates_from_clicks(plays[:1]) == []
    unseen = [replace(play, points=play.points * np.nan) for play in plays]
    assert estimates_from_clicks(unseen) == []


def test_the_command_warns():
    text = "".join(write_plays(plays_on(13)))
    wrong, right = (
        CliRunner().invoke(main, ["consensus", "-", "--method", "median", *option], input=text)
        for option in ([], ["--ant-length", "13"])
    )
    assert "the ant length is 60 pixels" in wrong.stderr
    assert "--ant-length" in wrong.stderr
    assert (wrong.exit_code, right.stderr) == (0, "")
