"""Calls the API as its users do, through a test client or a real HTTP client."""

from datetime import timedelta

from sqlalchemy import update

from app.services.results.runs.runner import recompute
from app.storage.tables.runs import RecomputeRequest
from tests.processes import ADMIN_KEY, wait_for

VIDEO = {
    "name": "colony",
    "width": 960,
    "height": 540,
    "fps": 30,
    "frame_count": 1001,
    "frame_step": 100,
    "ant_length": 60,
    "min_submissions": 2,
    "ants": [{"name": "a", "x": 100, "y": 100}, {"name": "b", "x": 100, "y": 400}],
}


def bearer(secret):
    return {"Authorization": f"Bearer {secret}"}


def walk(ant="a", frames=range(0, 1001, 100), offset=0.0):
    """Points on the true path of one of `VIDEO`'s ants, which walk to the right."""
    y = {"a": 100, "b": 400}[ant] + offset
    return [{"frame": frame, "x": 100 + frame / 5, "y": y} for frame in frames]


def fields(response, status=422):
    """The fields that a problem document names."""
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    return [error["field"] for error in response.json()["errors"]]


class Api:
    """Paths are relative to /api/v1, and calls are an admin's unless `secret` says otherwise."""

    def __init__(self, client, admin_key=ADMIN_KEY, database=None):
        self.client, self.admin_key, self.database = client, admin_key, database

    def call(self, method, path, json=None, *, secret=None, headers=None, **options):
        headers = {**bearer(secret or self.admin_key), **(headers or {})}
        url = self.client.base_url.join(f"/api/v1{path}")
        return self.client.request(method, url, json=json, headers=headers, **options)

    def ok(self, method, path, json=None, **options):
        response = self.call(method, path, json, **options)
        assert response.is_success, response.text
        return response.json() if response.content else None

    def video(self, **changes):
        return self.ok("POST", "/videos", {**VIDEO, **changes})["id"]

    def player(self, **profile):
        """A new player's token."""
        return self.ok("POST", "/players", profile)["token"]

    def researcher(self):
        return self.ok("POST", "/keys", {"name": "lab", "role": "researcher"})["key"]

    def submit(self, video, ant="a", points=None, *, player=None, key=None, **extra):
        body = {"ant": ant, "points": walk(ant) if points is None else points, **extra}
        headers = {"Idempotency-Key": key} if key else {}
        path = f"/videos/{video}/trajectories"
        return self.call("POST", path, body, secret=player or self.player(), headers=headers)

    def play(self, *arguments, **options):
        """As `submit`, but must succeed; returns the trajectory's id."""
        response = self.submit(*arguments, **options)
        assert response.status_code == 201, response.text
        return response.json()["id"]

    def solved_video(self, **changes):
        """A video with two plays of each ant, and a first version."""
        video = self.video(**changes)
        for ant in "ab":
            for offset in (-1, 1):
                self.play(video, ant, walk(ant, offset=offset))
        self.recompute(video)
        return video

    def consensus(self, video, **params):
        return self.ok("GET", f"/videos/{video}/consensus", params=params)

    def settled_consensus(self, video):
        """Waits for a real worker to catch up."""

        def fresh():
            response = self.call("GET", f"/videos/{video}/consensus")
            return response.is_success and not response.json()["stale"] and response.json()

        return wait_for(fresh)

    def recompute(self, video):
        """Does a worker's job in this process, without waiting for the burst to end."""
        with self.database.transaction() as session:
            earlier = RecomputeRequest.created_at - timedelta(minutes=1)
            session.execute(update(RecomputeRequest).values(created_at=earlier))
        recompute(self.database, video, time_limit=60)

    def invite(self, video, **fields):
        return self.ok("POST", f"/videos/{video}/invitations", fields)

    def set_access(self, video, access):
        self.ok("PATCH", f"/videos/{video}", {"access": access})

    def lease(self, video, player):
        return self.ok("POST", "/assignments", {"video": video}, secret=player)

    def answer(self, lease, player, points=None, **options):
        """As `submit`, by default with the true path over the assignment's frames."""
        points = points or walk(lease["ant"], lease["frames"])
        options |= {"player": player, "assignment": lease["id"]}
        return self.submit(lease["video"], lease["ant"], points, **options)
