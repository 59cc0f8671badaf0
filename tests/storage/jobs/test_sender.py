from app.storage.jobs.broker import broker_is_up, make_celery, send_job
from app.storage.jobs.names import Job
from app.storage.jobs.sender import JobSender
from tests.processes import wait_for


def test_a_burst_of_rings_sends_each_job_once():
    sent = []
    sender = JobSender(sent.append)
    for _ in range(100):
        sender.send(Job("task", 1))
        sender.send(Job("task", 2))
    wait_for(lambda: len(sent) >= 2)
    sender.close()
    assert sorted(sent) == [Job("task", 1), Job("task", 2)]


def test_closing_sends_what_is_waiting():
    sent = []
    sender = JobSender(sent.append)
    sender.send(Job("task", 1))
    sender.close()
    assert sent == [Job("task", 1)]


def test_a_failure_to_send_does_not_stop_later_jobs():
    tried = []

    def fail(job):
        tried.append(job.row_id)
        raise RuntimeError

    sender = JobSender(fail)
    sender.send(Job("task", 1))
    wait_for(lambda: tried)
    sender.send(Job("task", 2))
    sender.close()
    assert tried == [1, 2]


def test_a_missing_broker_is_reported_and_not_raised(tmp_path):
    celery = make_celery(f"redis+socket://{tmp_path}/none.sock")
    assert not broker_is_up(celery)
    assert not send_job(celery, Job("task", 1))
