"""Who met whom, when, for how long, and how sure we are of both."""

from collections.abc import Sequence

import numpy as np

from app.analysis.encounters import find_encounters
from app.analysis.recording import Recording
from app.analysis.selection import Selection
from app.analysis.table import FigureTable
from app.consensus.model import Consensus


def find_contacts(
    result: Consensus,
    recording: Recording,
    within: float | None = None,
    jitter: float | None = None,
    involving: Sequence[str] = (),
) -> FigureTable:
    """A row for each time that two ants come `within` so many pixels, earliest first.

    A pair that parts by no more than `jitter` beyond that and returns has had one contact.
    A gap in either track ends it. With `involving`, at least one ant must be among those.
    """
    within = recording.ant_length if within is None else within
    jitter = recording.usual_jitter if jitter is None else jitter
    chosen = Selection(involving).rows(result.names)
    found = find_encounters(result, within, within + jitter)
    found = found[np.isin(found["a"], chosen) | np.isin(found["b"], chosen)]
    found = found[np.lexsort([found["b"], found["a"], found["first_frame"]])]
    names = np.array(result.names, object)
    start, end = recording.seconds(found["first_frame"]), recording.seconds(found["last_frame"])
    columns = {
        "ant_a": names[found["a"]],
        "ant_b": names[found["b"]],
        "first_frame": found["first_frame"],
        "last_frame": found["last_frame"],
        "start_s": start,
        "end_s": end,
        "duration_s": end - start,
        "confidence": found["confidence_a"] * found["confidence_b"],
        "confidence_a": found["confidence_a"],
        "confidence_b": found["confidence_b"],
        "steps_seen": found["steps_seen"],
        "closest_px": found["closest"],
    }
    if recording.pixels_per_mm:
        columns["closest_mm"] = recording.millimetres(found["closest"])
    return FigureTable(columns, {"within_px": within, "jitter_px": jitter})
