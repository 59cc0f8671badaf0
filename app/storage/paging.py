"""One page of a list: by id for the API, and by page number for the dashboard."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

from pydantic import Field
from sqlalchemy import Row, Select, func, select
from sqlalchemy.orm import InstrumentedAttribute, Session


class Rows(NamedTuple):
    """`last_id` is where the next page starts, and None after the last page."""

    total: int
    rows: Sequence[Row[*tuple[Any, ...]]]
    last_id: int | None


def fetch_page(
    session: Session,
    query: Select[*tuple[Any, ...]],
    key: InstrumentedAttribute[int],
    after: int,
    limit: int,
    *,
    newest_first: bool = False,
) -> Rows:
    """The rows that follow the one whose `key` is `after`; 0 starts at the beginning."""
    keys = query.with_only_columns(key, maintain_column_froms=True)
    total = session.execute(select(func.count()).select_from(keys.subquery())).scalar_one()
    if after:
        query = query.where(key < after if newest_first else key > after)
    query = query.add_columns(key.label("page_key")).order_by(key.desc() if newest_first else key)
    rows = session.execute(query.limit(limit + 1)).all()
    return Rows(total, rows[:limit], rows[limit - 1].page_key if len(rows) > limit else None)


PageNumber = Annotated[int, Field(ge=1)]


@dataclass
class Listing:
    """A `number` beyond the end gives the last page, since lists shrink while they are open."""

    total: int
    number: int
    size: int = 50
    items: Sequence[Any] = ()

    def __post_init__(self) -> None:
        self.number = min(self.number, self.pages)

    @property
    def pages(self) -> int:
        return max(1, -(-self.total // self.size))

    @property
    def offset(self) -> int:
        return (self.number - 1) * self.size


def page_of(items: Sequence[Any], number: int, size: int = 50) -> Listing:
    listing = Listing(len(items), number, size)
    listing.items = items[listing.offset : listing.offset + size]
    return listing


def page_of_query(
    session: Session, query: Select[*tuple[Any, ...]], number: int, size: int = 50
) -> Listing:
    count = select(func.count()).select_from(query.order_by(None).subquery())
    listing = Listing(session.execute(count).scalar_one(), number, size)
    listing.items = session.execute(query.offset(listing.offset).limit(size)).all()
    return listing
