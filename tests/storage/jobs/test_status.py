import psutil

from app.ops.embedded.valkey import run_valkey
from app.storage.jobs.broker import make_celery, send_job
from app.storage.jobs.names import LONG_QUEUE, RECOMPUTE_LONG, Job
from app.storage.jobs.status import JobStatus, Worker, job_status, report_alive, report_gone

DOWN = JobStatus(broker_up=False, waiting={}, workers=[])
WORKER = Worker("quick@host", 12, ["quick"], 2)


def test_it_tells_depths_and_workers_and_answers_without_the_broker(tmp_path, monkeypatch):
    with run_valkey(tmp_path) as valkey:
        celery = make_celery(valkey.url)
        send_job(celery, Job(RECOMPUTE_LONG, 1, LONG_QUEUE))
        report_alive(celery, WORKER)
        assert job_status(celery) == JobStatus(True, {"quick": 0, "long": 1}, [WORKER])
        with monkeypatch.context() as later:
            later.setattr("app.storage.jobs.status._SILENT_SECONDS", -1)
            assert job_status(celery).workers == []
        report_gone(celery, WORKER)
        assert job_status(celery).workers == []

        psutil.Process(valkey.pid).suspend()
        assert job_status(celery) == DOWN
        psutil.Process(valkey.pid).resume()
    assert job_status(celery) == DOWN
    report_alive(celery, WORKER)
