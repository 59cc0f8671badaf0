"""The log of admins' decisions."""

from datetime import datetime

from pydantic import Field
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.schemas import Output
from app.storage.paging import Listing, Rows, fetch_page, page_of_query
from app.storage.tables.accounts import AuditEntry


def record(session: Session, key_id: int, action: str, subject: str) -> AuditEntry:
    entry = AuditEntry(key_id=key_id, action=action, subject=subject)
    session.add(entry)
    return entry


def list_entries(session: Session, after: int, limit: int) -> Rows:
    return fetch_page(session, select(AuditEntry), AuditEntry.id, after, limit, newest_first=True)


class AuditEntryOut(Output):
    id: int
    key_id: int = Field(description="The admin key that did it.")
    action: str = Field(examples=["banned"])
    subject: str = Field(examples=["player 7"])
    created_at: datetime


def entries_page(session: Session, number: int) -> Listing:
    return page_of_query(session, select(AuditEntry).order_by(AuditEntry.id.desc()), number)
