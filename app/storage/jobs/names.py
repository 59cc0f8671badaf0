"""Task names and the periodic schedule. The app sends tasks by name, and imports no worker."""

from typing import NamedTuple

from app.settings import Settings

QUICK_QUEUE = "quick"
LONG_QUEUE = "long"  # transcoding, following and big solves, which must not hold up small runs
QUEUES = (QUICK_QUEUE, LONG_QUEUE)

RECOMPUTE = "angryants.recompute"
RECOMPUTE_LONG = "angryants.recompute_long"
SWEEP = "angryants.sweep"
TRANSCODE = "angryants.transcode"
SWEEP_MEDIA = "angryants.sweep_media"
FOLLOW = "angryants.follow"
SWEEP_FOLLOWINGS = "angryants.sweep_followings"
PRUNE = "angryants.prune"
TALLY = "angryants.tally"


class Job(NamedTuple):
    """A task to run for one row. It carries only the id: Postgres holds what is to be done."""

    task: str
    row_id: int
    queue: str = QUICK_QUEUE


def beat_schedule(settings: Settings) -> dict[str, dict[str, object]]:
    seconds = {SWEEP: settings.sweep_seconds, SWEEP_MEDIA: 10, SWEEP_FOLLOWINGS: 10, PRUNE: 300}
    return {
        # Those that pile up while no worker runs need not all be done.
        task: {"task": task, "schedule": period, "options": {"expires": max(period, 60)}}
        for task, period in seconds.items()
    }
