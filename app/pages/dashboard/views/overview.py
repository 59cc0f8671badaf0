"""The list of videos, and the state of the workers."""

from fastapi import APIRouter, Response

from app.api.dependencies import Broker
from app.pages.dashboard.visits import Reader
from app.services.campaigns.overview import list_videos, plays_per_day
from app.services.results.runs.status import failed_runs
from app.storage.jobs.status import job_status
from app.storage.paging import PageNumber

router = APIRouter()


@router.get("/")
def overview_page(visit: Reader, celery: Broker, page: PageNumber = 1) -> Response:
    jobs = job_status(celery)
    with visit.db.snapshot() as session:
        videos, failures = list_videos(session, page), failed_runs(session)
        days = plays_per_day(session)
    busy = any(row["busy"] for row in videos.items) or any(row.is_retried for row in failures)
    return visit.page(
        "overview.html", videos=videos, failures=failures, days=days, jobs=jobs, busy=busy
    )
