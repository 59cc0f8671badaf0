"""Coverage by ant and time, as bands to draw."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from app.services.campaigns.assignments.schemas import AntCoverage, Progress
from app.storage.paging import Listing, page_of


class Band(NamedTuple):
    level: str
    first_frame: int
    last_frame: int
    words: str


def coverage_page(progress: Progress, doubts: Sequence[dict[str, Any]], page: int) -> Listing:
    """Its items are pairs of an ant's name and its bands. Doubts come last, to lie on top."""
    in_doubt = defaultdict(list)
    for doubt in doubts:
        words = f"{doubt['chance']:.0%} chance of a mix-up"
        for ant in doubt["ants"]:
            in_doubt[ant].append(Band("doubt", doubt["first_frame"], doubt["last_frame"], words))
    listing = page_of(progress.coverage, page)
    listing.items = [
        (row.ant, [*_bands(progress, row), *in_doubt[row.ant]]) for row in listing.items
    ]
    return listing


def _bands(progress: Progress, row: AntCoverage) -> Iterator[Band]:
    cells = zip(progress.stretches, row.players, row.done, strict=True)
    for (players, is_done), alike in groupby(cells, key=lambda cell: cell[1:]):
        stretches = [stretch for stretch, *_ in alike]
        level = "full" if is_done else "short" if players else "none"
        words = f"{players} of {progress.quota} players"
        yield Band(level, stretches[0].first_frame, stretches[-1].last_frame, words)
