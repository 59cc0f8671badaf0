"""Figures in named columns, ready for JSON or CSV."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

_DECIMALS = 6
_PIECE_ROWS = 2_000


@dataclass(frozen=True, eq=False)
class FigureTable:
    """`settings` are the thresholds that the figures rest on. NaN is a figure that is unknown."""

    columns: dict[str, np.ndarray]
    settings: dict[str, float]

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def __getitem__(self, name: str) -> np.ndarray:
        return self.columns[name]

    def rows(self) -> list[dict[str, Any]]:
        return [row for piece in self.pieces() for row in piece]

    def pieces(self) -> Iterator[list[dict[str, Any]]]:
        """Rows of plain values, rounded, with None where unknown."""
        for start in range(0, len(self), _PIECE_ROWS):
            values = [_plain(item[start : start + _PIECE_ROWS]) for item in self.columns.values()]
            yield [dict(zip(self.columns, row, strict=True)) for row in zip(*values, strict=True)]


def _plain(column: np.ndarray) -> list[Any]:
    if column.dtype.kind == "f":
        column = np.where(np.isfinite(column), column.round(_DECIMALS), np.array(None))
    return list(column.tolist())
