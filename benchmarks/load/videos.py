"""Assignments without a `video`, among 200 open videos of which the oldest 100 are fully leased."""

import statistics
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass

import httpx
import psutil

from app.cli.client import Json, connect
from app.services.accounts.players import create_player
from benchmarks.load.colony import paper_sized
from benchmarks.load.rig import Rig, Site, start_rig

_VIDEOS, _FULL, _QUOTA = 200, 100, 3
_REQUESTS, _AT_ONCE = 30, 8  # in one turn

# Dated ahead, so that none is idle before the benchmark ends.
_LEASE_ALL = """
    INSERT INTO assignments (video_id, ant_id, player_id, first_frame, last_frame, frame_step,
                             x, y, created_at, expires_at)
    SELECT video_id, ants.id, players.id, 0, 10000, 100, x, y,
           now() + interval '1 hour', now() + interval '2 hours'
    FROM ants, players WHERE video_id <= %(full)s AND players.id <= %(quota)s
"""
_WAITING = "SELECT count(*) FROM pg_stat_activity WHERE wait_event_type = 'Lock'"


@dataclass
class _Service:
    rig: Rig
    site: Site
    http: httpx.Client
    full: int

    def ask(self, token: str, body: Json) -> httpx.Response:
        answer = self.http.post(
            "/assignments", json=body, headers={"Authorization": f"Bearer {token}"}
        )
        if answer.status_code != 201 or answer.json()["video"] <= self.full:
            raise RuntimeError(f"the service answered {answer.status_code} {answer.text}")
        return answer

    def new_turn(self, players: int) -> list[str]:
        """Takes back the last turn's leases, and gives new players' tokens."""
        with self.rig.database.transaction() as session:
            leases = "DELETE FROM assignments WHERE video_id > %s"
            session.connection().exec_driver_sql(leases, (self.full,))
            return [create_player(session, None)[1] for _ in range(players)]

    def cpu_seconds(self) -> float:
        """Of the API, and of the Postgres processes that serve it."""
        with self.rig.database.engine.connect() as connection:
            others = "SELECT pid FROM pg_stat_activity WHERE pid <> pg_backend_pid()"
            pids = connection.exec_driver_sql(f"{others} AND backend_type = 'client backend'")
            processes = map(psutil.Process, [self.site.pid, *pids.scalars()])
            return sum(sum(process.cpu_times()[:2]) for process in processes)


def many_against_one(rounds: int) -> Iterator[str]:
    with _service(1, 0) as one, _service(_VIDEOS, _FULL) as many:
        for service in (one, many):
            first = service.ask(service.new_turn(1)[0], {}).elapsed.total_seconds()
            _one_by_one(service)
        yield f"the first request, when no full video is marked yet: {first:.1f} s"
        turns = [(_one_by_one(one), _one_by_one(many)) for _ in range(rounds)]
        for index, measure in enumerate(("wait", "CPU of the API and Postgres")):
            alone, among = (
                statistics.median(turn[side][index] for turn in turns) for side in (0, 1)
            )
            figures = (
                f"{1000 * among:.1f} ms among {_VIDEOS} videos, {1000 * alone:.1f} ms with one"
            )
            yield f"{measure}: {figures}; ratio {among / alone:.2f}"
        for name, body in (("any video", {}), ("one named video", {"video": _VIDEOS})):
            waiting, videos = _at_once(many, body)
            found = f"{waiting:.2f} wait for a lock on average; served by {videos} videos"
            yield f"{_AT_ONCE} requests at once for {name}: {found}"


@contextmanager
def _service(videos: int, full: int) -> Iterator[_Service]:
    with start_rig() as rig, rig.api() as site:
        with connect(site.url, rig.admin_key) as admin:
            for _ in range(videos):
                admin.post("/videos", paper_sized().video | {"min_submissions": _QUOTA})
        with httpx.Client(base_url=f"{site.url}/api/v1", timeout=120, trust_env=False) as http:
            service = _Service(rig, site, http, full)
            service.new_turn(_QUOTA)
            with rig.database.engine.begin() as connection:
                connection.exec_driver_sql(_LEASE_ALL, {"full": full, "quota": _QUOTA})
                connection.exec_driver_sql("ANALYZE")  # as autovacuum would within a minute
            yield service


def _one_by_one(service: _Service) -> tuple[float, float]:
    """The median wait and the mean CPU time, in seconds."""
    tokens, before = service.new_turn(_REQUESTS), service.cpu_seconds()
    waits = [service.ask(token, {}).elapsed.total_seconds() for token in tokens]
    return statistics.median(waits), (service.cpu_seconds() - before) / _REQUESTS


def _at_once(service: _Service, body: Json) -> tuple[float, int]:
    """How many requests wait for a lock, sampled in Postgres, and how many videos served them."""
    samples, tokens = [], service.new_turn(3 * _REQUESTS)
    with ThreadPoolExecutor(_AT_ONCE) as pool:
        asked = [pool.submit(service.ask, token, body) for token in tokens]
        while wait(asked, timeout=0.02).not_done:
            with service.rig.database.engine.connect() as connection:
                samples.append(connection.exec_driver_sql(_WAITING).scalar_one())
    return statistics.mean(samples), len({each.result().json()["video"] for each in asked})
