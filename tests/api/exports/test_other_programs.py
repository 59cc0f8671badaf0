"""Biologists' tools read our files, and find the same positions, speeds and contacts.

They take seconds to import, so only the test process that needs them does so.
"""

import io
import itertools
import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from app.analysis.recording import Recording
from app.analysis.selection import Selection
from app.formats.writers.behaviour import activity_file, contacts_file, network_file
from app.formats.writers.formats import Result, write_result
from tests.tracks_made import AWKWARD_NAMES, along_x, made, wanderers

FPS, STEP, WITHIN = 25, 10, 50
VIDEO = Recording(
    ant_length=WITHIN, width=800, height=600, fps=FPS, frame_count=195, pixels_per_mm=8
)
TRACKS = wanderers(6, 20, step=STEP)
RESULT = Result(TRACKS, VIDEO)
ALL = Selection()

pytestmark = pytest.mark.filterwarnings("ignore:::(trackpy|motmetrics)")  # their use of pandas


def text(pieces):
    return io.StringIO("".join(pieces))


def poses_of(result, folder, selection=ALL):
    from movement.io import load_poses

    path = folder / "tracks.csv"
    path.write_text("".join(write_result(result, "deeplabcut", selection)), encoding="utf-8")
    return load_poses.from_dlc_file(path, fps=FPS).squeeze("keypoints", drop=True)


def by_ant(array):
    return array.transpose("individuals", "time", ...).values


@pytest.fixture(scope="module")
def poses(tmp_path_factory):
    return poses_of(RESULT, tmp_path_factory.mktemp("poses"))


@pytest.fixture(scope="module")
def activity():
    return pd.read_csv(text(activity_file(RESULT, ALL, 0, "csv")), index_col="ant")


@pytest.fixture(scope="module")
def contacts():
    return json.load(text(contacts_file(RESULT, ALL, None, 0, "json")))["items"]


def runs_within(distances):
    """The first and last frame of each run of frames in contact."""
    edges = np.flatnonzero(np.diff(np.r_[False, distances <= WITHIN, False]))
    return (edges.reshape(-1, 2) - (0, 1)).tolist()


def test_movement_gets_the_same_positions_at_the_same_times(poses):
    assert list(poses.individuals) == list(TRACKS.names)
    np.testing.assert_allclose(poses.time, np.arange(195) / FPS)
    positions = by_ant(poses.position)
    np.testing.assert_allclose(positions[:, ::STEP], TRACKS.positions)
    np.testing.assert_allclose(by_ant(poses.confidence)[:, ::STEP], TRACKS.confidence)
    halfway = (TRACKS.positions[:, :-1] + TRACKS.positions[:, 1:]) / 2  # NaN beside a gap
    np.testing.assert_allclose(positions[:, 5::STEP], halfway, atol=1e-3)
    assert np.isnan(positions[:, 191:]).all()


def test_movement_gets_the_same_speeds(poses, activity):
    from movement import kinematics

    halfway = by_ant(kinematics.compute_speed(poses.position))[:, 5::STEP]
    np.testing.assert_allclose(np.nanmean(halfway, axis=1), activity.speed_px_s, rtol=1e-3)


def test_movement_gets_the_same_contacts(poses, contacts):
    from movement import kinematics

    found = []
    for a, b in itertools.combinations(TRACKS.names, 2):
        distances = kinematics.compute_pairwise_distances(poses.position, "individuals", {a: b})
        found += [(a, b, *run) for run in runs_within(distances.values.ravel())]
    ours = [(c["ant_a"], c["ant_b"], c["first_frame"], c["last_frame"]) for c in contacts]
    assert len(ours) > 10
    assert sorted(found) == sorted(ours)


def test_movement_keeps_the_times_of_a_stretch_that_starts_between_steps(poses, tmp_path):
    part = poses_of(RESULT, tmp_path, Selection(["ant 4", "ant 1"], 35, 64))
    whole = by_ant(poses.position)[[1, 4], :65].copy()
    whole[:, :35] = np.nan
    np.testing.assert_array_equal(by_ant(part.position), whole)


def test_movement_reads_awkward_names(tmp_path):
    result = made({name: along_x(row, row) for row, name in enumerate(AWKWARD_NAMES)})
    poses = poses_of(Result(result, VIDEO), tmp_path)
    assert list(poses.individuals) == [name.replace("=", "'=") for name in AWKWARD_NAMES]
    assert by_ant(poses.position)[:, 0, 0].tolist() == list(range(len(AWKWARD_NAMES)))


def test_trackpy_gets_the_same_positions_and_speeds(activity):
    import trackpy

    table = pd.read_csv(text(write_result(RESULT, "csv", ALL))).rename(columns={"ant": "particle"})
    np.testing.assert_allclose(table[["x", "y"]], TRACKS.positions.reshape(-1, 2))
    np.testing.assert_allclose(table[["x_mm", "y_mm"]], table[["x", "y"]] / 8, atol=1e-6)
    np.testing.assert_allclose(table.time_s, table.frame / FPS)
    seen = table.dropna(subset=["x"])
    moves = pd.concat(trackpy.relate_frames(seen, f, f + STEP) for f in TRACKS.frames[:-1])
    lengths = moves.groupby("particle").dr
    np.testing.assert_allclose(lengths.sum(), activity.distance_px)
    np.testing.assert_allclose(lengths.mean() * FPS / STEP / 8, activity.speed_mm_s, atol=1e-6)


def test_motmetrics_gets_the_same_positions_and_identities(poses):
    import motmetrics

    boxes = motmetrics.io.loadtxt(text(write_result(RESULT, "mot", ALL)), fmt="mot15-2D")
    expected = by_ant(poses.position)
    assert len(boxes) == np.isfinite(expected[..., 0]).sum()
    tally = motmetrics.MOTAccumulator(auto_id=True)
    for step, frame in enumerate(TRACKS.frames):
        shown, known = boxes.loc[frame + 1], np.isfinite(TRACKS.positions[:, step, 0])
        centres = shown[["X", "Y"]].values + shown[["Width", "Height"]].values / 2
        gaps = motmetrics.distances.norm2squared_matrix(
            TRACKS.positions[known, step], centres, 1e-5
        )
        assert shown.index.tolist() == (np.flatnonzero(known) + 1).tolist()
        tally.update(np.flatnonzero(known), shown.index.values, gaps)
    scores = motmetrics.metrics.create().compute(tally, metrics=["mota", "idf1"])
    assert scores.values.tolist() == [[1, 1]]
    frame, ant = (boxes.index.get_level_values(level) - 1 for level in ("FrameId", "Id"))
    np.testing.assert_allclose(boxes[["X", "Y"]] + WITHIN / 2, expected[ant, frame], atol=2e-3)


def test_networkx_gets_the_same_contacts_and_speeds(contacts, activity):
    graph = nx.read_graphml(text(network_file(RESULT, ALL, None, 0)))
    assert (type(graph), list(graph)) == (nx.Graph, list(TRACKS.names))
    pairs = pd.DataFrame(contacts).groupby(["ant_a", "ant_b"]).duration_s
    assert nx.get_edge_attributes(graph, "weight") == pairs.size().to_dict()
    assert nx.get_edge_attributes(graph, "duration_s") == pytest.approx(pairs.sum().to_dict())
    speeds = nx.get_node_attributes(graph, "speed_px_s")
    assert speeds == pytest.approx(activity.speed_px_s.to_dict())
    facts = [graph.graph[name] for name in ("width", "fps", "origin", "within_px")]
    assert facts == [800, FPS, "top-left", WITHIN]


def test_networkx_reads_awkward_names_and_keeps_them_apart():
    result = made({name: along_x(0, 0) for name in [*AWKWARD_NAMES, "\x07", "\\x07", "\uffff"]})
    graph = nx.read_graphml(text(network_file(Result(result, VIDEO), ALL, None, None)))
    assert list(graph) == [*AWKWARD_NAMES, "\\x07'", "\\x07", "\\uffff"]
    assert nx.density(graph) == 1


def test_motmetrics_keeps_every_row_of_the_ground_truth_variant():
    import motmetrics

    boxes = motmetrics.io.loadtxt(text(write_result(RESULT, "mot", ALL)), fmt="mot15-2D")
    for fmt in ("mot15-2D", "mot16"):
        file = text(write_result(RESULT, "mot-truth", ALL))
        truth = motmetrics.io.loadtxt(file, fmt=fmt, min_confidence=1)
        assert truth.iloc[:, :4].equals(boxes.iloc[:, :4])
        assert (truth[["Confidence", "ClassId", "Visibility"]] == 1).all(axis=None)
    assert (boxes.Confidence < 1).any()
