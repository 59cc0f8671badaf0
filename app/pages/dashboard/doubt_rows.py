"""A version's doubts as a person reads them: those that overlap, about the same ants, are one."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

Row = dict[str, Any]


def doubt_rows(doubts: Sequence[Row]) -> list[Row]:
    """Worst first. A row spans its doubts, and has the place and the chance of the worst."""
    rows: list[Row] = []
    by_ant: defaultdict[str, list[Row]] = defaultdict(list)
    for row in sorted(_of_equal_ants(doubts), key=lambda row: -len(row["ants"])):
        if wider := next((each for each in by_ant[row["ants"][0]] if _holds(each, row)), None):
            _extend(wider, row)
            continue
        rows.append(row)
        for ant in row["ants"]:
            by_ant[ant].append(row)
    return sorted(rows, key=lambda row: (-row["chance"], row["first_frame"]))


def _of_equal_ants(doubts: Sequence[Row]) -> list[Row]:
    rows: list[Row] = []
    for doubt in sorted(doubts, key=lambda doubt: (sorted(doubt["ants"]), doubt["first_frame"])):
        last = rows[-1] if rows and set(rows[-1]["ants"]) == set(doubt["ants"]) else None
        if last and doubt["first_frame"] <= last["last_frame"]:
            _extend(last, doubt)
        elif doubt["ants"]:
            rows.append(dict(doubt))
    return rows


def _holds(wider: Row, row: Row) -> bool:
    """A long doubt about one ant, such as its absence, is not part of a brief encounter."""
    first, last = row["first_frame"], row["last_frame"]
    shared = min(last, wider["last_frame"]) - max(first, wider["first_frame"])
    return set(row["ants"]) <= set(wider["ants"]) and 2 * shared >= last - first


def _extend(row: Row, doubt: Row) -> None:
    row["first_frame"] = min(row["first_frame"], doubt["first_frame"])
    row["last_frame"] = max(row["last_frame"], doubt["last_frame"])
    if doubt["chance"] > row["chance"]:
        row.update({name: doubt[name] for name in ("x", "y", "chance")})
