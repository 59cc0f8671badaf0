"""The contact network: ants, joined by how often and how long they met."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.analysis.activity import measure_activity
from app.analysis.contacts import find_contacts
from app.analysis.recording import Recording
from app.analysis.selection import Selection
from app.analysis.table import FigureTable
from app.consensus.model import Consensus


@dataclass(frozen=True, eq=False)
class Network:
    """`ants` has each ant's activity and totals. `ends` (pairs, 2) gives each pair's rows in it."""

    ants: FigureTable
    pairs: FigureTable
    ends: np.ndarray


def contact_network(
    result: Consensus,
    recording: Recording,
    within: float | None = None,
    jitter: float | None = None,
    involving: Sequence[str] = (),
) -> Network:
    """With `involving`, it holds those ants, their contacts, and the ants that they met."""
    contacts = find_contacts(result, recording, within, jitter, involving)
    if involving:
        result = Selection([*{*involving, *contacts["ant_a"], *contacts["ant_b"]}]).of_ants(result)
    size, row = len(result.names), {name: index for index, name in enumerate(result.names)}
    a, b = (np.array([row[name] for name in contacts[end]], int) for end in ("ant_a", "ant_b"))
    codes, pair, counts = np.unique(a * size + b, return_inverse=True, return_counts=True)
    ends = np.column_stack(np.divmod(codes, max(size, 1)))
    durations = np.bincount(pair, contacts["duration_s"])
    pairs = {
        "contacts": counts,
        "duration_s": durations,
        "confidence": np.bincount(pair, contacts["confidence"]) / counts,
    }
    ants = {
        **measure_activity(result, recording, jitter).columns,
        "partners": np.bincount(ends.ravel(), minlength=size),
        "contacts": np.bincount(np.r_[a, b], minlength=size),
        "contact_s": np.bincount(ends.ravel(), durations.repeat(2), size).astype(float),
    }
    return Network(
        FigureTable(ants, contacts.settings), FigureTable(pairs, contacts.settings), ends
    )
