"""What holds for every method of the paper."""

import numpy as np
import pytest

from app.analysis.accuracy import measure_accuracy
from app.consensus import METHOD_NAMES, Parameters, Problem, Sighting, solve
from app.formats.plays import read_plays
from app.formats.source import Source
from app.formats.tracks import read_tracks
from app.research.simulation.colony import generate_colony
from app.research.simulation.crowd import Crowd
from app.research.simulation.habits import PROFILES
from app.research.simulation.scene import Scene
from tests.drawn_plays import drawn
from tests.shared_data import shared_file

METHODS = [name for name in METHOD_NAMES if name != "flow"]
HIDDEN = [np.nan, np.nan]
LINE = [[40 * step, 7] for step in range(6)]
CROSSED = [[0, 0], [200, 200], [200, 0], [0, 200]]
every_method = pytest.mark.parametrize("method", METHODS)


@every_method
@pytest.mark.parametrize(
    "clicks",
    [[[3, 4]], [HIDDEN] * 3, [[5, 5]] * 4, LINE, CROSSED, [[1, 1], HIDDEN, [2, 2], [3, 3], HIDDEN]],
    ids=["one click", "all hidden", "resting", "collinear", "self-crossing", "partly hidden"],
)
def test_players_who_agree_get_their_clicks_back(method, clicks):
    for players in (1, 3):
        result = solve(Problem([drawn(clicks) for _ in range(players)]), Parameters(method))

        np.testing.assert_allclose(result.positions[0], clicks)
        assert result.support[0].tolist() == [players * (x == x) for x, _ in clicks]


@every_method
def test_an_ant_without_plays_is_unknown(method):
    starts, frames = [Sighting("b", 0, 1, 1)], np.arange(6)

    assert solve(Problem([]), Parameters(method)).positions.shape == (0, 0, 2)
    for plays in ([], [drawn(LINE)]):
        assert np.isnan(
            solve(Problem(plays, frames, starts), Parameters(method)).positions[-1]
        ).all()


@every_method
def test_degenerate_plays_give_points_among_the_clicks(method):
    rng = np.random.default_rng(0)
    for _ in range(12):
        plays = []
        for _ in range(rng.integers(2, 8)):
            clicks = rng.integers(0, rng.integers(1, 4, 2), (rng.integers(3, 7), 2)) * 40.0
            clicks[rng.random(len(clicks)) < 0.1] = np.nan
            plays.append(drawn(clicks, rng.choice(["a", "b"]), first=rng.choice([0, 0, 3])))

        result = solve(Problem(plays), Parameters(method))

        known = np.isfinite(result.positions[..., 0])
        assert (known == (result.support > 0)).all()
        assert (abs(result.positions[known] - 40) <= 40 + 1e-9).all()


@pytest.mark.parametrize("method", [name for name in METHODS if name != "mean"])
def test_a_players_repeats_are_one_voice(method):
    astray = [LINE[0], *np.add(LINE[1:], [0, 200])]
    honest = [drawn(LINE), drawn(np.add(LINE, [0, 2]))]

    once, often = (
        solve(Problem(honest + [drawn(astray, player="p") for _ in range(n)]), Parameters(method))
        for n in (1, 5)
    )

    np.testing.assert_array_equal(once.positions, often.positions)
    np.testing.assert_array_equal(once.support, often.support)


@every_method
def test_the_order_of_the_plays_does_not_matter(method):
    truth = generate_colony(Scene(ants=4, width=240, height=180, frame_count=1500)).tracks(100)
    plays = Crowd(truth, 60, PROFILES["wild"]).plays()

    one, other = (solve(Problem(order), Parameters(method)) for order in (plays, plays[::-1]))

    np.testing.assert_array_equal(one.positions, other.positions)


@every_method
def test_no_time_at_all_still_gives_a_track(method):
    plays = [drawn(np.add(LINE, offset)) for offset in (-1, 0, 1)]
    result = solve(Problem(plays), Parameters(method, time_limit=1e-9))
    np.testing.assert_allclose(result.positions[0], LINE)


@every_method
def test_the_real_plays(method):
    plays = read_plays(Source.from_path(shared_file("data/colony05/plays.csv")))
    truth = read_tracks(Source.from_path(shared_file("data/colony05/truth.csv")))

    accuracy = measure_accuracy(solve(Problem(plays), Parameters(method)), truth, 60)

    assert (len(accuracy.ants), accuracy.missing) == (5, 0)
    assert accuracy.mean_rmse < {"mean": 12, "homotopy": 20, "buffer": 40}.get(method, 7)


def test_each_is_a_videos_method_in_the_service(api):
    video = api.solved_video(method="median")
    for method in METHODS:
        api.ok("PATCH", f"/videos/{video}", {"method": method})
        api.recompute(video)

        result = api.consensus(video)

        last = result["tracks"][1]["points"][-1]
        assert (result["method"], result["stale"]) == (method, False)
        assert (last["x"], last["y"]) == pytest.approx((300, 400), abs=1.01)
        assert (last["confidence"], last["support"]) == (None, 2)
