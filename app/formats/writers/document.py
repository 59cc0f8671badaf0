"""A consensus as JSON. It is built without pydantic, since it may hold millions of points."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import orjson

from app.formats.writers.points import AntPoints


def write_document(
    head: Mapping[str, Any], track_heads: Sequence[Mapping[str, Any]], points: Iterable[AntPoints]
) -> Iterator[str]:
    """`head` opens the document, and each of `track_heads` a track."""
    yield opening(head, "tracks")
    for ant, (track_head, own) in enumerate(zip(track_heads, points, strict=True)):
        yield "," * bool(ant) + opening(track_head, "points")
        for piece, columns in enumerate(own):
            rows = zip(*(column.tolist() for column in columns.values()), strict=True)
            yield "," * bool(piece) + items([dict(zip(columns, row, strict=False)) for row in rows])
        yield "]}"
    yield "]}\n"


def opening(fields: Mapping[str, Any], list_name: str) -> str:
    """An object up to the start of its last field, a list. `]}` closes both."""
    return _dumps({**fields, list_name: []})[:-2]


def items(values: Sequence[Any]) -> str:
    return _dumps(values)[1:-1]


def _dumps(value: Any) -> str:
    return orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY).decode()  # NaN becomes null
