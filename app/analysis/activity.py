"""How far and how fast each ant walks, how long it rests, and where the ants spend their time."""

import numpy as np

from app.analysis.interpolation import Flags, links
from app.analysis.recording import Recording
from app.analysis.straighten import lengths, straighten
from app.analysis.table import FigureTable
from app.consensus.model import Floats, Tracks

SLOWEST_WALK = 0.02  # ant lengths a second
_LENGTHS = {
    "distance_px": ("distance_mm", 1),
    "speed_px_s": ("speed_mm_s", 1),
    "walking_speed_px_s": ("walking_speed_mm_s", 1),
    "range_span_px": ("range_span_mm", 1),
    "range_area_px2": ("range_area_mm2", 2),
}
_MOST_SAMPLES = 2_000_000
_MOST_PER_MOVE = 16


def measure_activity(
    tracks: Tracks, recording: Recording, jitter: float | None = None
) -> FigureTable:
    """A row for each ant. Nothing is counted across a gap, nor any wobble within `jitter` pixels.

    A figure is NaN where the ant was never seen for long enough to give one.
    """
    jitter = recording.usual_jitter if jitter is None else jitter
    seconds, slowest = recording.seconds(tracks.frames), SLOWEST_WALK * recording.ant_length
    rows = [
        (*_travel(points, linked, seconds, jitter, slowest), *_range(points))
        for points, linked in zip(tracks.positions, links(tracks), strict=True)
    ]
    seen, walking, distance, walked, span, area = np.array(rows, float).reshape(-1, 6).T
    with np.errstate(invalid="ignore"):
        columns: dict[str, np.ndarray] = {
            "ant": np.array(tracks.names, object),
            "seen_s": seen,
            "rest_s": np.maximum(seen - walking, 0),
            "rest_share": np.maximum(seen - walking, 0) / seen,
            "distance_px": np.where(seen > 0, distance, np.nan),
            "speed_px_s": distance / seen,
            "walking_speed_px_s": walked / walking,
            "range_span_px": span,
            "range_area_px2": area,
        }
    if recording.pixels_per_mm:
        for pixels, (millimetres, power) in _LENGTHS.items():
            columns[millimetres] = recording.millimetres(columns[pixels], power)
    return FigureTable(columns, {"jitter_px": jitter})


def _travel(
    points: Floats, linked: Flags, seconds: Floats, jitter: float, slowest: float
) -> tuple[float, float, float, float]:
    """Seconds seen and walking; pixels moved in all and while walking."""
    if not linked.any():
        return 0, 0, 0, 0
    kept = straighten(points, seconds, linked, jitter)
    seen = linked[kept[:-1]]
    length, duration = lengths(points[kept]), np.diff(seconds[kept])
    moved = seen & (length > jitter)
    walking = moved & ((np.diff(kept) == 1) | (length >= slowest * duration))
    return duration[seen].sum(), duration[walking].sum(), length[moved].sum(), length[walking].sum()


def _range(points: Floats) -> tuple[float, float]:
    """The greatest width and the area of the smallest convex polygon around the points."""
    import shapely

    points = points[np.isfinite(points[:, 0])]
    if len(points) < 2:
        return (0, 0) if len(points) else (np.nan, np.nan)
    hull = shapely.LineString(points).convex_hull
    outline = shapely.get_coordinates(hull)
    return max(np.hypot(*(outline - corner).T).max() for corner in outline), hull.area


def occupancy(tracks: Tracks, times: Floats, x_edges: Floats, y_edges: Floats) -> Floats:
    """The time, in the unit of `times`, that ants spend in each (x, y) cell of an even grid.

    A move's time is spread along it, and a gap has none.
    """
    ant, step = np.nonzero(links(tracks))
    start, end = tracks.positions[ant, step], tracks.positions[ant, step + 1]
    samples = int(np.clip(_MOST_SAMPLES // max(len(ant), 1), 1, _MOST_PER_MOVE))
    weights = np.diff(times)[step] / samples
    shape = np.array([len(x_edges), len(y_edges)]) - 1
    low, high = np.array([[x_edges[0], y_edges[0]], [x_edges[-1], y_edges[-1]]])
    total = np.zeros(shape.prod())
    for share in (np.arange(samples) + 0.5) / samples:
        place = (start + share * (end - start) - low) / (high - low)
        inside = ((place >= 0) & (place <= 1)).all(axis=1)
        x, y = np.minimum(place[inside] * shape, shape - 1).astype(int).T
        total += np.bincount(x * shape[1] + y, weights[inside], len(total))
    return total.reshape(shape)
