"""The list of videos, and a video's summary and settings."""

from fastapi import APIRouter, Response

from app.api.dependencies import Broker, PathId
from app.api.exports.archive import ArchiveQuery, archive_response
from app.pages.dashboard.coverage import coverage_page
from app.pages.dashboard.doubt_rows import doubt_rows
from app.pages.dashboard.visits import Change, Reader
from app.services.campaigns.assignments.progress import progress
from app.services.campaigns.checking.status import check_status
from app.services.campaigns.overview import list_videos, plays_per_day, video_header, video_totals
from app.services.campaigns.raids import signs_of_abuse
from app.services.campaigns.warnings import video_warnings
from app.services.results.following import restart_following
from app.services.results.runs.requests import failed_runs
from app.services.videos import catalog
from app.services.videos.media.uploads import playable_media
from app.services.videos.schemas import VideoSettings
from app.storage.jobs.status import job_status
from app.storage.paging import PageNumber

router = APIRouter()


@router.get("/videos/{video_id}")
def summary_page(video_id: PathId, visit: Reader, page: PageNumber = 1) -> Response:
    with visit.db.snapshot() as session:
        header, campaign = video_header(session, video_id), progress(session, video_id)
        least = 1 - header["video"].target_confidence
        doubts = header["current"].doubts if header["current"] else []
        doubts = [doubt for doubt in doubts if doubt["chance"] > least]
        video, counts = header["video"], video_totals(session, video_id)
        is_playable = playable_media(session, video_id) is not None
        is_alone = video.is_draft and is_playable and counts.ants and not counts.plays
        return visit.page(
            "video/summary.html",
            **header,
            progress=campaign,
            warnings=list(video_warnings(session, video)),
            counts=counts,
            check=check_status(session, video) if is_alone else None,
            abuse=signs_of_abuse(session, video),
            doubt_count=len(doubt_rows(doubts)),
            coverage=coverage_page(campaign, doubts, page),
            is_playable=is_playable,
        )


@router.get("/videos/{video_id}/status")
def status_page(video_id: PathId, visit: Reader) -> Response:
    """The heading alone: all that changes on a page about one version, and far cheaper."""
    with visit.db.snapshot() as session:
        return visit.page("video/frame.html", **video_header(session, video_id))


@router.get("/videos/{video_id}/settings")
def settings_page(video_id: PathId, visit: Reader) -> Response:
    with visit.db.snapshot() as session:
        return visit.page("video/settings.html", **video_header(session, video_id))


@router.post("/videos/{video_id}/settings")
def change_settings(video_id: PathId, visit: Change) -> Response:
    with visit.db.transaction() as session:
        catalog.change_video(session, video_id, visit.parse(VideoSettings))
    return visit.done("Saved the settings.")


@router.post("/videos/{video_id}/following")
def follow_again(video_id: PathId, visit: Change) -> Response:
    with visit.db.transaction() as session:
        restart_following(session, video_id)
    return visit.done("The computer will try again.")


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


@router.get("/download/results")
def download_all_results(visit: Reader, query: ArchiveQuery) -> Response:
    return archive_response(visit.db, query)
