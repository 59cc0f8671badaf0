"""Reads numbers as people and spreadsheets spell them."""

import math
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from app.consensus.model import Floats

_MISSING = {"", "nan", "-nan", "na", "n/a", "#n/a", "<na>", "null", "none"}
_PLAIN = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([., '\u2019])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")
# 1,234 may be a thousand or about one. No position is in the hundreds of thousands, but a frame is.
_TWO_READINGS = {
    False: re.compile(r"[-+]?[1-9]\d?([.,])\d{3}"),
    True: re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}"),
}
_LONGEST_NUMBER = 400
WHOLE_FRAMES = (
    "frames are whole numbers, and a plays file gives seconds in a column named time_s instead, "
    "with the video's rate (--fps)"
)


class BadCell(Exception):
    """`index` is the cell's place in its column."""

    def __init__(self, index: int, cause: str) -> None:
        super().__init__(cause)
        self.index = index


class NumberReader:
    """Reads one file's numbers. Those with only one reading settle the ones that have two."""

    def __init__(self, separator: str) -> None:
        self._decimal_marks: set[str] = set()
        self._point_is_usual = separator != ";"

    def learn(self, cells: Sequence[str], *, whole: bool) -> None:
        """Note the decimal marks in a column. Do so for every column before reading any."""
        joined = "".join(cells)
        for mark in {".", ","} - self._decimal_marks:
            if mark in joined and any(_proves(mark, cell, whole) for cell in cells):
                self._decimal_marks.add(mark)

    def read(self, cells: Sequence[str], *, whole: bool) -> Floats:
        """A column's values, NaN where missing. `whole` says that it holds counts."""
        joined = "".join(cells)
        if "_" not in joined and ("." not in joined or self._decimal_marks == {"."}):
            with suppress(ValueError):
                return np.array([float(cell or "nan") for cell in cells])
        values = np.empty(len(cells))
        for index, cell in enumerate(cells):
            try:
                values[index] = self._read_one(_tidy(cell), whole)
            except ValueError as error:
                raise BadCell(index, str(error)) from None
        return values

    def _read_one(self, text: str, whole: bool) -> float:
        if text in _MISSING:
            return math.nan
        if len(text) <= _LONGEST_NUMBER:
            doubt = _TWO_READINGS[whole].fullmatch(text)
            if _PLAIN.fullmatch(text) and (not doubt or self._is_decimal(doubt[1], whole)):
                return float(text.replace(",", "."))
            if grouped := _GROUPED.fullmatch(text):
                return float(text.replace(grouped[1], "").replace(",", "."))
        raise ValueError("is not a number")

    def _is_decimal(self, mark: str, whole: bool) -> bool:
        if len(self._decimal_marks) == 1:
            return mark in self._decimal_marks
        if mark == "." and self._point_is_usual and not whole:
            return True
        advice = "save the numbers without thousands separators and with one kind of decimal mark"
        raise ValueError(
            f"is ambiguous: {mark!r} may mark thousands or decimals; "
            + (f"{WHOLE_FRAMES}; if these are frames, {advice}" if whole else advice)
        )


def _tidy(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell).strip().lower().replace("\u2212", "-")


def _proves(mark: str, cell: str, whole: bool) -> bool:
    """Whether `mark` can only be the decimal mark in this cell."""
    text = _tidy(cell)
    if mark not in text or len(text) > _LONGEST_NUMBER or _TWO_READINGS[whole].fullmatch(text):
        return False
    grouped = _GROUPED.fullmatch(text)
    return bool(_PLAIN.fullmatch(text) or (grouped and grouped[1] != mark))
