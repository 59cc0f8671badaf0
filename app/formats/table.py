"""Reads a table by the names in its header, wherever that stands and however it is spelled."""

import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from app.formats.columns import Column, Kind, ParsedTable, read_columns
from app.formats.numbers import WHOLE_FRAMES
from app.formats.rows import CsvRows, Row
from app.formats.source import Source, quoted

TITLE_ROWS = 50


class Header(NamedTuple):
    line: int
    names: list[str]


def read_table(
    source: Source, kinds: Mapping[str, Kind], optional: Collection[str] = ()
) -> ParsedTable:
    """Read the columns named in `kinds`, in lower case; any others are ignored."""
    rows = CsvRows(source)
    body = iter(rows)
    line, header = _skip_to_header(source, body, [name for name in kinds if name not in optional])
    for name in kinds:
        if header.count(name) > 1:
            raise source.error(f"more than one column is named {name!r}", line)
    columns = [Column(name, header.index(name), kinds[name]) for name in kinds if name in header]
    return read_columns(rows, body, columns, width=len(header))


def find_header(source: Source, recognises: Callable[[Sequence[str]], bool]) -> Header:
    """For a format whose columns are not known before its header is."""
    for line, cells in islice(CsvRows(source), TITLE_ROWS):
        if recognises(names := column_names(cells)):
            return Header(line, names)
    raise source.error("there is no header")


def header_names(source: Source, required: Collection[str]) -> list[str]:
    """The first row that has all the `required` names. Empty if none has."""
    rows = (column_names(cells) for _, cells in islice(CsvRows(source), TITLE_ROWS))
    return next((names for names in rows if set(required) <= set(names)), [])


def column_names(cells: Iterable[str]) -> list[str]:
    """A header row, trimmed and in lower case. NumPy starts one with `#`."""
    names = (unicodedata.normalize("NFKC", cell).strip().casefold() for cell in cells)
    return [name.removeprefix("# ") for name in names]


def _skip_to_header(source: Source, rows: Iterator[Row], required: Sequence[str]) -> Row:
    """Consume `rows` up to the header, passing over any title above it."""
    candidates = []
    for line, cells in islice(rows, TITLE_ROWS):
        names = column_names(cells)
        missing = [name for name in required if name not in names]
        if not missing:
            return line, names
        candidates.append((len(missing), line, missing, cells))
    if not candidates:
        raise source.error(f"the file is empty; it needs the columns {', '.join(required)}")
    _, line, missing, cells = min(candidates)
    has_times = any(name.startswith(("time", "sec")) for name in column_names(cells))
    hint = f"; {WHOLE_FRAMES}" if "frame" in missing and has_times else ""
    raise source.error(
        f"no column named {', '.join(missing)}; the header needs {', '.join(required)}, "
        f"and has {', '.join(map(quoted, cells[:12]))}{hint}",
        line,
    )
