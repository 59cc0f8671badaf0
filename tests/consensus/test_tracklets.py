import numpy as np
import pytest

from app.consensus import Parameters, Problem, Sighting, Tracks, solve
from app.consensus.tracklets import Tracklet, as_joined, join_tracklets

LENGTH = 30
FLOW = Parameters(ant_length=LENGTH)


def colony(rng, ants=40, frames=500):
    """(ants, frames, 2): ants that wander at their own speeds in a 960x540 arena."""
    heading = rng.uniform(0, 6.3, (ants, 1)) + rng.normal(0, 0.1, (ants, frames)).cumsum(axis=1)
    moves = rng.uniform(0, 2.5, (ants, 1, 1)) * np.stack([np.cos(heading), np.sin(heading)], -1)
    size = np.array([960, 540])
    return np.abs((rng.uniform(0, size, (ants, 1, 2)) + moves.cumsum(axis=1)) % (2 * size) - size)


def piece(name, track, first=0, end=None):
    frames = np.arange(len(track))[first:end]
    return Tracklet(name, frames, track[frames], np.zeros(len(frames)))


def cut(truth, begins):
    """A tracklet from each frame that (ants, frames) `begins` marks."""
    pieces = []
    for ant, track in enumerate(truth):
        cuts = sorted({0, *np.flatnonzero(begins[ant]).tolist()})
        pieces += [piece(f"{ant}.{a}", track, a, b) for a, b in zip(cuts, [*cuts[1:], None])]  # noqa: B905
    return pieces


def blips(rng, count, frames=500):
    places = rng.uniform(0, (960, 540), (count, 1, 2)) + rng.normal(0, 1, (count, frames, 2))
    firsts = rng.integers(0, frames - 3, count)
    return [piece(f"blip {n}", places[n], at, at + 3) for n, at in enumerate(firsts)]


def as_file(pieces, frames=500):
    positions = np.full((len(pieces), frames, 2), np.nan)
    for row, item in enumerate(pieces):
        positions[row, item.frames] = item.positions
    return Tracks(tuple(item.name for item in pieces), np.arange(frames), positions)


def line(start, velocity, frames=200):
    return np.add(start, np.multiply.outer(np.arange(frames), velocity)).astype(float)


def errors(result, truth):
    """Each ant's distance from the track that begins where it does."""
    rows = [np.nanargmin(np.abs(result.positions[:, 0] - at).sum(axis=1)) for at in truth[:, 0]]
    distance = np.linalg.norm(result.positions[rows] - truth[:, result.frames], axis=2)
    return np.nan_to_num(distance, nan=np.inf), rows


@pytest.mark.parametrize("seed", [1, 2])
def test_new_names_every_25_frames_and_100_false_tracks_make_no_more_ants(seed):
    rng = np.random.default_rng(seed)
    truth = colony(rng)
    seen = truth + rng.normal(0, 0.5, truth.shape)
    tracker = as_file(cut(seen, rng.random(truth.shape[:2]) < 1 / 25) + blips(rng, 100))

    result = solve(Problem([], np.arange(0, 500, 50), tracker=tracker), FLOW)

    assert len(result.names) == 40
    assert (errors(result, truth)[0] < LENGTH / 2).all()


@pytest.mark.parametrize("seed", range(6))
def test_renaming_tracks_where_no_other_ant_is_near_changes_nothing(seed):
    rng = np.random.default_rng(seed)
    truth = colony(rng, ants=15)
    apart = np.sort(np.linalg.norm(truth[:, None] - truth, axis=3), axis=1)[:, 1] > LENGTH
    renamed = cut(truth, apart & (rng.random(apart.shape) < rng.uniform(0.005, 0.2)))
    rng.shuffle(renamed)
    starts = [Sighting(str(ant), 0, *track[0]) for ant, track in enumerate(truth)]

    whole, pieces = (
        solve(Problem([], np.arange(0, 500, 25), starts, tracker=as_file(tracklets)), FLOW)
        for tracklets in (cut(truth, apart & False), renamed)
    )

    np.testing.assert_allclose(pieces.positions, whole.positions)
    np.testing.assert_allclose(pieces.confidence, whole.confidence, atol=0.05)


@pytest.mark.parametrize("keeps_its_name", [False, True])
def test_debris_that_flickers_at_one_place_makes_no_ant(keeps_its_name):
    rng = np.random.default_rng(1)
    pieces = [piece("walks", line((100, 100), (1, 0), 500))]
    # An ant at rest that the tracker misses at times is still an ant.
    pieces += [
        piece(f"rests {n}", line((300, 400), (0, 0), 500), n, n + 20) for n in range(0, 500, 25)
    ]
    debris = rng.normal((700, 300), 1, (500, 2))
    if keeps_its_name:
        debris[np.arange(500) % 20 >= 4] = np.nan
        pieces.append(piece("debris", debris))
    else:
        pieces += [piece(f"debris {n}", debris, n, n + 4) for n in range(0, 500, 20)]

    assert as_joined(as_file(pieces), LENGTH).names == ("walks", "rests 0")


@pytest.mark.parametrize(("missed", "is_suspect"), [(2, False), (60, True)])
def test_a_dropout_beside_another_ant_is_suspect_only_if_they_could_change_places(
    missed, is_suspect
):
    rng = np.random.default_rng(1)
    pair = np.array([line((100, y), (1, 0), 500) for y in (100, 124)]) + rng.normal(
        0, 0.5, (2, 500, 2)
    )
    pair[0, 200 : 200 + missed] = np.nan

    joined = as_joined(Tracks(("a", "b"), np.arange(500), pair), LENGTH)

    assert joined.suspicion.sum(axis=1).max() > 0.1 if is_suspect else joined.suspicion.sum() < 0.03


@pytest.mark.parametrize("listed", [False, True])
def test_an_ant_that_enters_where_another_left_is_not_surely_the_same(listed):
    leaves, enters = line((200, 100), (-1, 0), 500), line((-250, 110), (1, 0), 500)
    tracker = as_file([piece("a", leaves, 0, 150), piece("b", enters, 300)])
    starts = [Sighting("a", 0, *leaves[0]), Sighting("b", 300, *enters[300])] * listed

    result = solve(Problem([], np.arange(0, 500, 25), starts, tracker=tracker), FLOW)

    assert not (result.confidence[0, 12:] > 0.9).any()
    if listed:
        assert np.isnan(result.positions[0, 12:]).all()
        np.testing.assert_allclose(result.positions[1, 12:], enters[300::25])


def test_motion_joins_ants_that_cross_while_unseen():
    a, b = line((100, 100), (2, 1)), line((100, 300), (2, -1))
    pieces = [piece("a", a, 0, 90), piece("b", b, 0, 90), piece("c", b, 110), piece("d", a, 110)]

    joined = join_tracklets(pieces, LENGTH)

    assert joined.names == ("a", "b")
    np.testing.assert_allclose(joined.positions[:, -1], [a[-1], b[-1]])
    assert joined.frames[np.nonzero(joined.suspicion)[1]].tolist() == [89, 89]


def test_ants_that_rest_as_one_track_are_suspect_when_they_part():
    meeting, parting = np.abs(np.arange(200)[:, None] - 100).clip(30) - 30, np.arange(200) > 100
    ways = np.where(parting[:, None], (0, 2), (2, 0))
    a, b = 300.0 + meeting * ways, 300.0 - meeting * ways
    pieces = [piece(n, t, 0, 65) for n, t in (("a", a), ("b", b))] + [piece("both", a, 65, 135)]

    joined = join_tracklets([*pieces, piece("c", a, 135), piece("d", b, 135)], LENGTH)

    assert len(joined.names) == 2
    assert (1 - np.prod(1 - joined.suspicion, axis=1) > 0.3).all()


def test_an_ant_that_is_carried_far_is_still_one_ant():
    carrier = line((100, 100), (3, 0), 400)
    carried = np.add(carrier[np.arange(400).clip(50, 350)], (0, 10))
    pieces = [piece("a", carrier), piece("b", carried, 0, 50), piece("c", carried, 350)]

    joined = join_tracklets(pieces, LENGTH)

    assert joined.names == ("a", "b")
    assert (joined.suspicion.max(axis=1) > 0.3).all()


def test_a_new_name_may_begin_just_before_the_old_one_ends():
    a = line((100, 100), (2, 1))
    joined = join_tracklets([piece("old", a, 0, 100), piece("new", a + 1, 97)], LENGTH)
    np.testing.assert_allclose(joined.positions, [a], atol=1)


def test_an_ant_that_enters_far_from_where_another_left_is_a_new_one():
    leaves, enters = line((100, 100), (-1, 0)), line((900, 500), (-1, 0))
    joined = join_tracklets([piece("a", leaves, 0, 90), piece("b", enters, 100)], LENGTH)
    assert joined.names == ("a", "b")


def test_a_tracklets_own_suspicion_is_kept_and_joined_tracks_pass_through():
    a = piece("a", line((100, 100), (2, 1)))
    a.suspicion[40] = 0.25
    joined = join_tracklets([a], LENGTH)
    np.testing.assert_allclose(joined.suspicion, [a.suspicion])
    assert as_joined(joined, LENGTH) is joined


@pytest.mark.parametrize("positions", [np.empty((0, 2)), np.full((3, 2), np.nan), np.ones((1, 2))])
def test_tracklets_with_few_positions_or_none(positions):
    joined = join_tracklets([piece("a", positions)], LENGTH)
    result = solve(Problem([], np.arange(3), tracker=joined))
    assert len(result.names) == np.isfinite(positions).any()
