"""Asking for work and answering it, on the two ants of `tests.api_client.VIDEO`."""

from datetime import timedelta

from sqlalchemy import func, update

from app.storage.tables.campaigns import Assignment
from app.storage.tables.videos import Video
from tests.api_client import walk

ONE_ANT = [{"name": "a", "x": 100, "y": 100}]


def ask(api, video=None, player=None, **options):
    """The assignment, with its player's token added; None if there is nothing."""
    player = player or api.player()
    response = api.call("POST", "/assignments", {"video": video, **options}, secret=player)
    assert response.status_code in (201, 204), response.text
    return {**response.json(), "player": player} if response.status_code == 201 else None


def answer(api, task, points=None):
    points = points or walk(task["ant"], task["frames"])
    return api.play(
        task["video"], task["ant"], points, player=task["player"], assignment=task["id"]
    )


def progress(api, video):
    return api.ok("GET", f"/videos/{video}/progress")


def expire_leases(api):
    with api.database.transaction() as session:
        session.execute(update(Assignment).values(expires_at=func.now()))


def let_seconds_pass(api, seconds):
    span = timedelta(seconds=seconds)
    earlier = {name: getattr(Assignment, name) - span for name in ("created_at", "expires_at")}
    with api.database.transaction() as session:
        session.execute(update(Assignment).values(earlier))
        session.execute(update(Video).values(full_until=Video.full_until - span))
