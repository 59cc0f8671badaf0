"""The protocol of an experiment, its effort settings, and the tables that it returns."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from app.formats.cells import number_cell, text_cell

Cell = str | float
Tick = Callable[[], object]


@dataclass(frozen=True)
class Effort:
    """`time_limit` is for each solve. `small` shrinks every problem, for a quick look."""

    runs: int
    time_limit: float
    seed: int
    small: bool

    @property
    def seeds(self) -> range:
        return range(self.seed, self.seed + self.runs)


@dataclass(frozen=True)
class ExperimentTable:
    """`name` is for its files. With a `y_label` it is also plotted, against its first column."""

    name: str
    title: str
    setting: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    decimals: int = 2
    y_label: str | None = None
    notes: Sequence[str] = field(default_factory=list)
    log_y: bool = False

    def csv(self) -> Iterator[str]:
        for row in (self.columns, *self.rows):
            yield ",".join(map(_csv_cell, row)) + "\n"

    def markdown(self, most_rows: int = 12) -> Iterator[str]:
        """A long series is thinned out; the CSV has all of it."""
        yield f"## {self.title}\n\n{self.setting}\n\n"
        yield _line(self.columns) + _line(["---"] * len(self.columns))
        for first, *others in self.rows[:: math.ceil(len(self.rows) / most_rows) or 1]:
            yield _line([str(first), *map(self._shown, others)])
        yield from (f"\n{note}\n" for note in self.notes)
        yield "\n"

    def _shown(self, cell: Cell) -> str:
        if isinstance(cell, str):
            return cell
        return "" if math.isnan(cell) else f"{cell:.{self.decimals}f}"


def _csv_cell(cell: Cell) -> str:
    if isinstance(cell, str):
        return text_cell(cell)
    return str(cell) if isinstance(cell, int) else number_cell(cell, 4)


def _line(cells: Sequence[str]) -> str:
    return f"| {' | '.join(cells)} |\n"


class Experiment(Protocol):
    @property
    def solves(self) -> int:
        """How often `run` will tick."""

    def run(self, tick: Tick) -> list[ExperimentTable]: ...
