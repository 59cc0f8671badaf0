"""Finds the rows that a spreadsheet adds to sum up others, such as "Total"."""

import re
from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from app.consensus.model import Ints
from app.formats.rows import Row
from app.formats.source import Source, quoted

_TOTALS = (
    r"(grand |sub)?total(s|e|t| général| general)?|totaal|sum|summe|somme|suma|soma|average|mean|"
    r"count|gesamt|(gesamt)?ergebnis|mittelwert|moyenne|promedio|итого?|合計|合计|总计|集計"
)
_TOTAL = re.compile(_TOTALS, re.IGNORECASE)
# An ant may well be called Max, so these count only where one row stands out among long tracks.
_STATISTIC = re.compile(rf"{_TOTALS}|(min|max)(imum)?|median|avg|sd|st\.? ?dev", re.IGNORECASE)


def without_last_summaries(source: Source, block: list[Row], names: Collection[str]) -> list[Row]:
    """The file's last block, less the totals at its end, whose cells may be blank or fractions."""
    while len(block) > 1:
        line, cells = block[-1]
        label = next(filter(None, map(str.strip, cells)))
        if not _TOTAL.fullmatch(label.rstrip(": ")) or label in names:
            break
        if any(label == cell.strip() for _, row in block[:-1] for cell in row):
            break
        warn_of_summary(source, label, [line])
        block = block[:-1]
    return block


def summary_names(names: Sequence[str], row_counts: Ints) -> NDArray[np.bool_]:
    """Names with a single row that are a statistic, or one of a longer track, as in "a Total"."""
    longer = {name for name, count in zip(names, row_counts, strict=True) if count > 1}
    found = np.zeros(len(names), bool)
    for index in map(int, np.flatnonzero(row_counts == 1)):
        label = names[index].rstrip(": ")
        splits = label.partition(" ")[::2], label.rpartition(" ")[::-2]
        words = [label, *(word for word, rest in splits if rest in longer)]
        found[index] = any(map(_STATISTIC.fullmatch, words))
    others_are_long = 2 * len(longer) > len(names) - found.sum()
    return found if others_are_long else np.zeros_like(found)


def warn_of_summary(source: Source, label: str, lines: Sequence[int]) -> None:
    more = f", as were {len(lines) - 1:,} more" if lines[1:] else ""
    source.warn(f"the row {quoted(label)} was taken for a summary, and left out{more}", lines[0])
