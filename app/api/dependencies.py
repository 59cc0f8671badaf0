"""What routes ask for.

A route opens its transaction itself, with `db.transaction()`. That way it answers only after the
commit, and holds no connection while it waits for a thread, which under load would deadlock.
"""

from dataclasses import dataclass
from typing import Annotated

from celery import Celery
from fastapi import Depends, Path, Query, Request

from app.limits import MAX_ID, MAX_PAGE
from app.schemas import Item, Page
from app.settings import Settings
from app.storage.database import Database
from app.storage.paging import Rows

API_PREFIX = "/api/v1"


async def _database(request: Request) -> Database:
    database: Database = request.app.state.database
    return database


async def _settings(request: Request) -> Settings:
    settings: Settings = request.app.state.settings
    return settings


async def _celery(request: Request) -> Celery:
    return request.app.state.celery


Broker = Annotated[Celery, Depends(_celery)]
Db = Annotated[Database, Depends(_database)]
AppSettings = Annotated[Settings, Depends(_settings)]
PathId = Annotated[int, Path(ge=0, le=MAX_ID)]


@dataclass
class PageRequest:
    request: Request
    after: Annotated[int, Query(ge=0, le=MAX_ID, description="Taken from `next`.")] = 0
    limit: Annotated[int, Query(ge=1, le=MAX_PAGE)] = 100

    def of(self, found: Rows, items: list[Item]) -> Page[Item]:
        url = self.request.url.include_query_params(after=found.last_id)
        # Relative, so that it holds behind any proxy.
        link = None if found.last_id is None else f"{url.path}?{url.query}"
        return Page(total=found.total, items=items, next=link)


Paging = Annotated[PageRequest, Depends()]
