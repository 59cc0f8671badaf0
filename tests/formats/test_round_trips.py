"""What we write, we read back, and a spreadsheet runs none of it."""

import csv
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.analysis.recording import Recording
from app.consensus import Consensus, Play, Tracks
from app.formats.plays import read_plays, write_plays
from app.formats.source import Source
from app.formats.tracks import read_tracks, write_tracks
from app.formats.writers.points import points_at_steps
from app.formats.writers.tidy import write_points

characters = st.sampled_from("'\"=+-@ \t\r\n,;|#1") | st.characters(codec="utf-8", min_codepoint=1)
names = st.text(characters, min_size=1, max_size=6)
coordinates = st.floats(-1e6, 1e6)


def source_of(chunks):
    return Source("a.csv", "".join(chunks).encode())


@settings(derandomize=True, database=None, deadline=None, max_examples=400)
@given(st.tuples(names, names, names), coordinates, coordinates)
def test_a_play_comes_back_exactly(labels, x, y):
    play = Play(*labels, np.array([7, 3, 7]), np.array([[x, y], [np.nan, np.nan], [y, x]]))

    (read,) = read_plays(source_of(write_plays([play])))

    assert (read.id, read.player, read.ant) == labels
    assert read.frames.tolist() == [7, 3, 7]
    np.testing.assert_array_equal(read.points, play.points)


@pytest.mark.parametrize("name", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", "\r=1", " =1", "'=1"])
def test_a_formula_stays_text(name):
    text = "".join(write_tracks(Tracks((name,), np.array([0]), np.ones((1, 1, 2)))))

    _, row = csv.reader(io.StringIO(text, newline=""))

    assert row[0].startswith("'")
    assert read_tracks(source_of(text)).names == (name,)


def test_consensus_leaves_the_unknown_empty():
    positions = np.array([[[1.23456, -0.0001], [np.nan, np.nan]]])
    confidence, support = np.array([[0.987654, np.nan]]), np.array([[3, 0]])
    result = Consensus(("a",), np.array([0, 5]), positions, confidence, support)

    text = "".join(write_points(result.names, points_at_steps(result, Recording()), Recording()))

    assert text == "ant,frame,x,y,confidence,support\na,0,1.235,0.0,0.9877,3\na,5,,,,0\n"


@pytest.mark.parametrize(
    "text",
    [
        "play,ant,frame,x,y\n1,a,0,1,2\n2,a,0,1,2\n",
        "play,player,ant,frame,x,y\n1,,a,0,1,2\n2,,a,0,1,2\n",
    ],
)
def test_a_play_with_no_player_is_its_own(text):
    first, second = read_plays(source_of(text))
    assert first.player != second.player


def test_tracks_may_be_ragged_unsorted_and_repeated():
    tracks = read_tracks(source_of("ant,frame,x,y\nb,9,1,2\na,3,3,4\nb,3,5,6\nb,9,1,2\n"))

    assert (tracks.names, tracks.frames.tolist()) == (("b", "a"), [3, 9])
    np.testing.assert_array_equal(tracks.positions, [[[5, 6], [1, 2]], [[3, 4], [np.nan] * 2]])
