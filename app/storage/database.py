"""Connections, transactions and locks. A request or a task commits; a service never does."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sqlalchemy import Connection, func, select
from sqlalchemy.orm import Session

from app.storage.connecting import make_engine
from app.storage.inline import InlinePool
from app.storage.jobs.names import Job


class Database:
    """`send` is handed each job that a committed transaction asked for."""

    def __init__(self, url: str, send: Callable[[Job], None] = lambda job: None) -> None:
        self.engine = make_engine(url)
        # Two, so that plays that wait for a lock never keep a caller from being known.
        self.reads = InlinePool(self.engine, size=3)
        self.writes = InlinePool(self.engine, size=6)
        self.send = send

    @contextmanager
    def transaction(self, connection: Connection | None = None) -> Iterator[Session]:
        """Commits at the end of the block, and only then sends the jobs asked for within it."""
        with Session(connection or self.engine, expire_on_commit=False) as session:
            with session.begin():
                yield session
            jobs = session.info.pop("jobs", ())
        for job in jobs:
            self.send(job)

    @contextmanager
    def snapshot(self, connection: Connection | None = None) -> Iterator[Session]:
        """A transaction in which every query sees the same moment."""
        with self.transaction(connection) as session:
            session.connection().exec_driver_sql(
                "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY"
            )
            yield session

    def close(self) -> None:
        self.engine.dispose()
        self.reads.close()
        self.writes.close()


def send_after_commit(session: Session, job: Job) -> None:
    session.info.setdefault("jobs", set()).add(job)


@contextmanager
def try_lock(database: Database, key: int) -> Iterator[Connection | None]:
    """Yields the connection that holds the lock, or None if another has it.

    An advisory lock needs no open transaction, and Postgres frees it when a worker dies.
    """
    with database.engine.connect() as connection:
        is_ours = connection.scalar(select(func.pg_try_advisory_lock(key)))
        connection.commit()
        try:
            yield connection if is_ours else None
        finally:
            if is_ours and not connection.invalidated:
                connection.execute(select(func.pg_advisory_unlock(key)))
