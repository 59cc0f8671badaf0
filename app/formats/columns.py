"""Turns rows into checked columns. Every CSV reader ends up here.

A format with one header row uses `table.read_table`. One with none, or with several, looks at its
`CsvRows` and calls `read_columns` with the columns' places.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.consensus.model import Floats, Ints
from app.formats.cells import Spellings, look_alikes, read_text
from app.formats.numbers import WHOLE_FRAMES, BadCell, NumberReader
from app.formats.rows import CsvRows, Row
from app.formats.source import Source, quoted
from app.formats.summaries import summary_names, warn_of_summary, without_last_summaries

MAX_FRAME = 1_000_000_000
MAX_COORDINATE = 1_000_000
# Cells are held as text only a block at a time. Small blocks spare the garbage collector, and the
# first is large so that it settles the decimal mark.
_FIRST_BLOCK_CELLS = 100_000
_BLOCK_ROWS = 400


class Kind(Enum):
    NAME = auto()  # text, never empty
    TEXT = auto()
    FRAME = auto()  # a whole number from 0, never empty
    COORDINATE = auto()  # pixels, or missing
    COORDINATE_OR_INF = auto()  # as that, and infinity is missing too
    NUMBER = auto()  # any finite number, or missing


class Column(NamedTuple):
    name: str
    place: int
    kind: Kind


@dataclass(frozen=True, eq=False)
class ParsedTable:
    """Arrays with one entry per row. A text column's values index its distinct `texts`."""

    source: Source
    lines: Ints
    values: dict[str, Floats]
    texts: dict[str, tuple[str, ...]]

    def integers(self, name: str) -> Ints:
        return self.values[name].astype(np.int64)

    def points(self, x: str = "x", y: str = "y") -> Floats:
        """(rows, 2), NaN where both are missing."""
        points = np.column_stack([self.values[x], self.values[y]])
        half = np.isnan(points).sum(axis=1) == 1
        if half.any():
            cause = f"only one of {x} and {y} is given; leave both empty where there is no position"
            raise self.source.error(cause, self.lines[half.argmax()])
        return points


def read_columns(
    rows: CsvRows, body: Iterator[Row], columns: Sequence[Column], width: int
) -> ParsedTable:
    """Read `body`, which is what is left of `rows` below any header, and is `width` cells wide."""
    reader = _BlockReader(rows, columns, width)
    blocks: list[list[Floats]] = []
    block = list(islice(body, _FIRST_BLOCK_CELLS // width + 1))
    while len(following := list(islice(body, _BLOCK_ROWS))) == _BLOCK_ROWS:
        blocks.append(reader.read(block))
        block = following
    names = {name for codes in reader.codes.values() for name in codes}
    if block := without_last_summaries(rows.source, block + following, names):
        blocks.append(reader.read(block))
    if not blocks:
        raise rows.source.error("there are no rows of data")
    lines, *values = (np.concatenate(parts) for parts in zip(*blocks, strict=True))
    named = {column.name: array for column, array in zip(columns, values, strict=True)}
    texts = {name: tuple(codes) for name, codes in reader.codes.items()}
    table = ParsedTable(rows.source, lines.astype(np.int64), named, texts)
    for column in columns:
        if column.name in texts:
            table = _without_summaries(table, column.name)
        if column.kind is Kind.NAME and (pair := look_alikes(table.texts[column.name])):
            both = " and ".join(ascii(name[:40]) for name in pair)
            rows.source.warn(f"the {column.name} names {both} look alike, but were read as two")
    return table


def _without_summaries(table: ParsedTable, column: str) -> ParsedTable:
    """Totals and subtotals that stand anywhere, and whose numbers could pass for a position."""
    codes, names = table.integers(column), table.texts[column]
    is_summary = summary_names(names, np.bincount(codes, minlength=len(names)))
    if not is_summary.any():
        return table
    kept = ~is_summary[codes]
    warn_of_summary(table.source, names[codes[kept.argmin()]], table.lines[~kept].tolist())
    values = {name: array[kept] for name, array in table.values.items()}
    texts = {}
    for name, known in table.texts.items():
        used, recoded = np.unique(values[name].astype(np.int64), return_inverse=True)
        values[name], texts[name] = recoded.astype(float), tuple(known[code] for code in used)
    return ParsedTable(table.source, table.lines[kept], values, texts)


class _BlockReader:
    def __init__(self, rows: CsvRows, columns: Sequence[Column], width: int) -> None:
        self.source, self.columns, self.width = rows.source, columns, width
        self.needed = max(column.place for column in columns) + 1
        self.numbers = NumberReader(rows.separator)
        self.codes: dict[str, dict[str, int]] = {
            column.name: {} for column in columns if column.kind in (Kind.NAME, Kind.TEXT)
        }
        self.spellings = {name: Spellings(self.source.known_names) for name in self.codes}

    def read(self, block: list[Row]) -> list[Floats]:
        """The block's line numbers, and then each column's values."""
        for line, row in block:
            if len(row) != self.width:
                self._check_width(line, row)
        lines = [line for line, _ in block]
        cells = {column: [row[column.place] for _, row in block] for column in self.columns}
        for column in self.columns:
            if column.name not in self.codes:
                self.numbers.learn(cells[column], whole=column.kind is Kind.FRAME)
        values = [self._column(column, cells[column], lines) for column in self.columns]
        return [np.array(lines, float), *values]

    def _check_width(self, line: int, row: list[str]) -> None:
        cause = f"there are {len(row)} values where {self.width} are expected"
        if len(row) < self.needed:
            raise self.source.error(cause, line)
        if "".join(row[self.width :]).strip():
            hint = "a decimal comma, or a name that holds the separator, needs quotation marks"
            raise self.source.error(f"{cause}; {hint}", line)

    def _column(self, column: Column, cells: list[str], lines: list[int]) -> Floats:
        try:
            if column.name in self.codes:
                return self._encode(column, cells)
            if column.kind is Kind.COORDINATE_OR_INF:
                cells = ["" if cell.strip(" +-").lower() == "inf" else cell for cell in cells]
            values = self.numbers.read(cells, whole=column.kind is Kind.FRAME)
            for bad, cause in _faults(column.kind, values):
                if bad.any():
                    raise BadCell(int(bad.argmax()), cause)
        except BadCell as error:
            cell = cells[error.index].strip()
            cause = f"{column.name} {quoted(cell)} {error}" if cell else f"{column.name} is empty"
            raise self.source.error(cause, lines[error.index]) from None
        return values

    def _encode(self, column: Column, cells: list[str]) -> Floats:
        codes, of_cell = self.codes[column.name], {}
        for cell in dict.fromkeys(cells):
            text = self.spellings[column.name](read_text(cell))
            if not text and column.kind is Kind.NAME:
                raise BadCell(cells.index(cell), "is empty")
            of_cell[cell] = codes.setdefault(text, len(codes))
        return np.fromiter(map(of_cell.__getitem__, cells), float, len(cells))


def _faults(kind: Kind, values: Floats) -> Iterator[tuple[NDArray[np.bool_], str]]:
    yield np.isinf(values), "is not a finite number"
    if kind is Kind.FRAME:
        yield values != np.floor(values), f"is not a whole number; {WHOLE_FRAMES}"
        yield values < 0, "is negative; frames count from 0"
        yield values > MAX_FRAME, f"is past the limit of {MAX_FRAME}"
    if kind in (Kind.COORDINATE, Kind.COORDINATE_OR_INF):
        yield np.abs(values) > MAX_COORDINATE, f"is past the limit of {MAX_COORDINATE} pixels"
