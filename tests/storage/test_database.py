import pytest

from app.storage.database import Database, send_after_commit
from app.storage.jobs.names import Job

JOB = Job("task", 1)


def test_jobs_are_sent_once_and_only_after_the_commit(database_url):
    sent = []
    database = Database(database_url, sent.append)
    with database.transaction() as session:
        send_after_commit(session, JOB)
        send_after_commit(session, JOB)
        assert sent == []
    assert sent == [JOB]


def test_a_transaction_that_fails_sends_nothing(database_url):
    sent = []
    with pytest.raises(KeyError), Database(database_url, sent.append).transaction() as session:
        send_after_commit(session, JOB)
        raise KeyError
    assert sent == []
