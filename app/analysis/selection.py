"""Filters a result by ant, frame range and confidence."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from app.consensus.model import Consensus, Floats, Ints
from app.errors import InvalidInput


@dataclass(frozen=True)
class Selection:
    """No `ants` means all of them. Both frames are included."""

    ants: Sequence[str] = ()
    first_frame: int = 0
    last_frame: int | None = None
    min_confidence: float = 0.0

    def __post_init__(self) -> None:
        if self.last_frame is not None and self.last_frame < self.first_frame:
            message = f"the last frame, {self.last_frame}, is before the first, {self.first_frame}"
            raise InvalidInput(message, field="last_frame")

    def rows(self, names: Sequence[str]) -> list[int]:
        """The chosen ants' places among `names`, in that order."""
        wanted = set(self.ants or names)
        if unknown := wanted.difference(names):
            raise InvalidInput(f"there is no ant named {min(unknown)!r}", field="ant")
        return [row for row, name in enumerate(names) if name in wanted]

    def overlaps(self, first: Ints | int, last: Ints | int) -> np.ndarray:
        end = np.inf if self.last_frame is None else self.last_frame
        return np.asarray((last >= self.first_frame) & (first <= end))

    def is_sure(self, confidence: Floats) -> np.ndarray:
        # Rounded as exports show it, so that a point shown at the threshold is kept.
        return confidence.round(4) >= self.min_confidence

    def confident(self, result: Consensus) -> Consensus:
        """Less sure points become unknown. They keep their steps, so nothing bridges them."""
        if not self.min_confidence:
            return result
        if np.isnan(result.confidence).all() and np.isfinite(result.positions).any():
            message = "these tracks have no confidence to filter by; only some methods give one"
            raise InvalidInput(message, field="min_confidence")
        sure = self.is_sure(result.confidence)
        return replace(
            result,
            positions=np.where(sure[..., None], result.positions, np.nan),
            confidence=np.where(sure, result.confidence, np.nan),
            support=np.where(sure, result.support, 0),
        )

    def of_ants(self, result: Consensus) -> Consensus:
        if not self.ants:
            return result
        rows = self.rows(result.names)
        return replace(
            result,
            names=tuple(result.names[row] for row in rows),
            doubts=[doubt for doubt in result.doubts if not set(doubt.ants).isdisjoint(self.ants)],
            **_points(result, rows),
        )

    def of_frames(self, result: Consensus) -> Consensus:
        end = np.inf if self.last_frame is None else self.last_frame + 1
        steps = slice(*result.frames.searchsorted([self.first_frame, end]))
        return replace(
            result,
            frames=result.frames[steps],
            doubts=[d for d in result.doubts if self.overlaps(d.first_frame, d.last_frame)],
            **_points(result, np.s_[:, steps]),
        )

    def with_all_ants(self, result: Consensus) -> Consensus:
        """For contacts, which need the chosen ants' partners too."""
        return self.of_frames(self.confident(result))

    def of(self, result: Consensus) -> Consensus:
        return self.of_ants(self.with_all_ants(result))


def _points(result: Consensus, index: Any) -> dict[str, Any]:
    """Each of the result's (ants, frames) arrays, at this index."""
    arrays = {name: v for name, v in vars(result).items() if isinstance(v, np.ndarray)}
    return {name: array[index] for name, array in arrays.items() if array.ndim > 1}
