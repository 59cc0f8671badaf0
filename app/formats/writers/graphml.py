"""The contact network as GraphML. It is written by hand since networkx builds it all in memory."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Any
from xml.sax.saxutils import escape, quoteattr

from app.analysis.network import Network
from app.analysis.table import FigureTable

_OPENING = '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
_TYPES = {"f": "double", "i": "long", "s": "string"}
_UNWRITABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def write_graphml(network: Network, facts: Mapping[str, Any]) -> Iterator[str]:
    """Nodes are named after their ants. An edge's `weight` is its number of contacts."""
    labels = distinct_labels(network.ants["ant"])
    ids = [quoteattr(label) for label in labels]
    figures = {name: column for name, column in network.ants.columns.items() if name != "ant"}
    nodes = FigureTable(figures, {})
    edges = FigureTable(
        {"weight": network.pairs["contacts"].astype(float), **network.pairs.columns}, {}
    )
    facts = {name: v for name, v in {**facts, **network.pairs.settings}.items() if v is not None}
    yield _OPENING
    yield from (_key("graph", name, type(value).__name__[0]) for name, value in facts.items())
    yield _key("node", "label", "s")
    for place, table in (("node", nodes), ("edge", edges)):
        yield from (_key(place, name, column.dtype.kind) for name, column in table.columns.items())
    yield f'<graph edgedefault="undirected">{_data("graph", facts)}\n'
    for node, label, row in zip(ids, labels, nodes.rows(), strict=True):
        yield f"<node id={node}>{_data('node', {'label': label, **row})}</node>\n"
    for (a, b), row in zip(network.ends, chain.from_iterable(edges.pieces()), strict=True):
        yield f"<edge source={ids[a]} target={ids[b]}>{_data('edge', row)}</edge>\n"
    yield "</graph>\n</graphml>\n"


def _key(place: str, name: str, kind: str) -> str:
    return (
        f'<key id="{place}_{name}" for="{place}" attr.name="{name}" attr.type="{_TYPES[kind]}"/>\n'
    )


def _data(place: str, values: Mapping[str, Any]) -> str:
    return "".join(
        f'<data key="{place}_{name}">{escape(str(value))}</data>'
        for name, value in values.items()
        if value is not None
    )


def escaped(text: str) -> str:
    """Control characters are spelled out, as in `\\x07`."""
    return _UNWRITABLE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def distinct_labels(names: Iterable[str]) -> list[str]:
    """As `escaped`, but two names never become one."""
    names = list(names)
    taken, labels = set(names), []
    for name in names:
        label = escaped(name)
        while label != name and label in taken:
            label += "'"
        taken.add(label)
        labels.append(label)
    return labels
