"""Splits delimited text into rows, whatever its encoding, separator and line ends."""

import csv
import io
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice

from app.formats.source import Source

Row = tuple[int, list[str]]  # the line that it starts on, and its cells, which may have spaces

_SEPARATORS = "\t;,|"  # a tie goes to the first, since commas may be decimal marks
_SAMPLE_LINES = 200
_COMMENTS = ("#", "```", "sep=")
# Follows the last line. It can only join another row through a quote that was never closed.
_END = "\0"


class CsvRows:
    """The rows that hold anything. Every iteration starts again from the top."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._utf8 = source.text().encode(errors="replace")
        sample = list(islice(filter(str.strip, self._lines()), _SAMPLE_LINES))
        self.separator = max(_SEPARATORS, key=lambda separator: _regularity(sample, separator))

    def __iter__(self) -> Iterator[Row]:
        lines = chain(self._lines(), [_END])
        reader = csv.reader(lines, delimiter=self.separator, skipinitialspace=True)
        line = 1
        try:
            for cells in reader:
                if cells and cells[-1].endswith(_END):
                    if cells != [_END]:
                        raise self.source.error("a quotation mark is never closed", line)
                elif "".join(cells).strip() and (len(cells) > 1 or not _is_comment(cells[0])):
                    yield line, cells
                line = reader.line_num + 1
        except csv.Error:
            cause = "a value is far too long; perhaps a quotation mark is never closed"
            raise self.source.error(cause, line) from None

    def _lines(self) -> Iterable[str]:
        return io.TextIOWrapper(io.BytesIO(self._utf8), encoding="utf-8", newline="")


def _is_comment(cell: str) -> bool:
    return cell.startswith(_COMMENTS)


def _regularity(lines: list[str], separator: str) -> tuple[int, int]:
    """How many of the lines the separator splits, and into how many cells most often."""
    widths: Counter[int] = Counter()
    with suppress(csv.Error):
        for cells in csv.reader(lines, delimiter=separator, skipinitialspace=True):
            if len(cells) > 2:
                widths[len(cells)] += 1
    return widths.total(), max(widths, key=widths.__getitem__, default=0)
