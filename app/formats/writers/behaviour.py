"""Contacts, activity and the network as files, for the API and the command line alike."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal

from app.analysis.activity import measure_activity
from app.analysis.contacts import find_contacts
from app.analysis.network import contact_network
from app.analysis.selection import Selection
from app.analysis.table import FigureTable
from app.formats.cells import text_cell
from app.formats.writers.document import items, opening
from app.formats.writers.formats import Result
from app.formats.writers.graphml import write_graphml

TableFormat = Literal["json", "csv"]


def write_table(table: FigureTable, format_: TableFormat, head: Mapping[str, Any]) -> Iterator[str]:
    if format_ == "csv":
        yield ",".join(table.columns) + "\n"
        for rows in table.pieces():
            yield "".join(",".join(map(_cell, row.values())) + "\n" for row in rows)
        return
    yield opening({**head, **table.settings, "total": len(table)}, "items")
    for piece, rows in enumerate(table.pieces()):
        yield "," * bool(piece) + items(rows)
    yield "]}\n"


def _cell(value: str | float | None) -> str:
    if isinstance(value, str):
        return text_cell(value)
    return "" if value is None else repr(value)


def contacts_file(
    result: Result,
    part: Selection,
    within: float | None,
    jitter: float | None,
    format_: TableFormat,
) -> Iterator[str]:
    tracks = part.with_all_ants(result.analysed)
    contacts = find_contacts(tracks, result.recording, within, jitter, part.ants)
    return write_table(contacts, format_, _head(result))


def activity_file(
    result: Result, part: Selection, jitter: float | None, format_: TableFormat
) -> Iterator[str]:
    activity = measure_activity(part.of(result.analysed), result.recording, jitter)
    return write_table(activity, format_, _head(result))


def network_file(
    result: Result, part: Selection, within: float | None, jitter: float | None
) -> Iterator[str]:
    tracks = part.with_all_ants(result.analysed)
    network = contact_network(tracks, result.recording, within, jitter, part.ants)
    source = {name: result.head.get(name) for name in ("version", "method")}
    return write_graphml(network, {**source, **result.recording.facts()})


def _head(result: Result) -> dict[str, Any]:
    return {name: value for name, value in result.head.items() if name != "parameters"}
