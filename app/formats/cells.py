"""Writes names and numbers as cells that no spreadsheet runs, and that our readers get back."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator

import numpy as np
import orjson

from app.consensus.model import Floats

# Apostrophes may come first, so that a name which only looks guarded is guarded too.
_FORMULA = re.compile(r"'*(?!-[0-9]+\Z)[=+\-@]")
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]')
_WHOLE_DECIMAL = re.compile(r"\A([0-9]+)[.,]0\Z")
PIXEL_DECIMALS = 3
CONFIDENCE_DECIMALS = 4
FINE_DECIMALS = 6  # seconds and millimetres
_PIECE_ROWS = 5_000


def text_cell(text: str) -> str:
    """A CSV cell for a name. An apostrophe guards a formula, and a pair guards outer spaces."""
    if _has_outer_space(text):
        text = f"'{text}'"
    elif _FORMULA.match(text):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def read_text(cell: str) -> str:
    """The name in a cell: trimmed, and without the guards of `text_cell`."""
    text = cell.strip()
    if not text.startswith("'"):
        return text
    if text.endswith("'") and _has_outer_space(text):
        return text[1:-1]
    return text[1:] if _FORMULA.match(text) else text


class Spellings:
    """Gives names that differ only in Unicode form one spelling: a known one, else the first met.

    Known names stay as they are, even two that look alike, since results are stored under them.
    """

    def __init__(self, known: Iterable[str] = ()) -> None:
        self._known = set(known)
        self._by_form = {unicodedata.normalize("NFC", name): name for name in sorted(self._known)}

    def __call__(self, name: str) -> str:
        if name in self._known:
            return name
        return self._by_form.setdefault(unicodedata.normalize("NFC", name), name)


def look_alikes(names: Iterable[str]) -> tuple[str, str] | None:
    """Two that differ only in invisible or wide characters, or as 1 and 1.0 do."""
    seen: dict[str, str] = {}
    for name in names:
        shown = "".join(filter(str.isprintable, unicodedata.normalize("NFKC", name)))
        if (other := seen.setdefault(_WHOLE_DECIMAL.sub(r"\1", shown), name)) != name:
            return other, name
    return None


def number_cell(value: float, decimals: int | None = None) -> str:
    """Empty for NaN. Without `decimals`, the shortest text that reads back as the same float."""
    if not math.isfinite(value):
        return ""
    return repr(float(value if decimals is None else round(value, decimals) + 0.0))


def _has_outer_space(text: str) -> bool:
    inner = text.strip("'")
    return inner != inner.strip()


def rounded(values: Floats, decimals: int) -> Floats:
    return values.round(decimals) + 0.0  # the sum turns -0.0 into 0.0


def number_rows(table: Floats) -> list[str]:
    """Each row's cells joined by commas, empty for NaN. orjson is far quicker than `repr`."""
    if not len(table):
        return []
    text = orjson.dumps(np.ascontiguousarray(table, float), option=orjson.OPT_SERIALIZE_NUMPY)
    return text[2:-2].replace(b"null", b"").decode().split("],[")


def pieces(length: int) -> Iterator[slice]:
    for start in range(0, length, _PIECE_ROWS):
        yield slice(start, start + _PIECE_ROWS)
