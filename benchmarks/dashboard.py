"""How quickly the dashboard's pages come for 500 ants and 10,000 plays, beside 50 and 250.

`python -m benchmarks.dashboard`. Each page is fetched from a real API process. "First" is the
fetch after a new version, when nothing is cached; the other figures are medians of those after it.
"""

import re
import statistics
import time
from typing import NamedTuple

import httpx
import psutil

from app.cli.client import connect
from app.formats.tracks import write_tracks
from app.services.results.runs.runner import recompute
from benchmarks.load.colony import of_size
from benchmarks.load.rig import Rig, Site, start_rig

_SIZES = ((50, 5), (500, 20))  # ants, and plays of each
_REPEATS = 5
_VIDEO_PAGES = (
    *("", "/watch", "/overlay?ant=1&ant=2&ant=3", "/others", "/doubts", "/ants", "/plays"),
    *("/plays?page=200", "/versions", "/versions/2", "/versions/1/beside/2", "/behaviour"),
)
_PAGES = ("/", "/players", "/players/1", *(f"/videos/1{page}" for page in _VIDEO_PAGES))


class _Cost(NamedTuple):
    """In milliseconds. The CPU is the API process's; the wait includes Postgres."""

    cpu: float
    first_cpu: float
    wait: float
    kilobytes: float


def main() -> None:
    small, large = (_measure(*size) for size in _SIZES)
    titles = ("small CPU", "large CPU", "first CPU", "wait", "kB")
    print(f"{'page':36}", *(f"{title:>10}" for title in titles))
    for page in _PAGES:
        figures = (small[page].cpu, *large[page])
        print(f"{page:36}", *(f"{figure:10.0f}" for figure in figures))


def _measure(ants: int, plays_per_ant: int) -> dict[str, _Cost]:
    with start_rig() as rig, rig.api() as site:
        _load(rig, site, ants, plays_per_ant)
        with httpx.Client(
            base_url=f"{site.url}/dashboard", timeout=120, trust_env=False
        ) as browser:
            token = re.findall(r'name="csrf" value="(\w+)"', browser.get("/login").text)[0]
            browser.post("/login", data={"csrf": token, "key": rig.admin_key})
            return {page: _time(browser, psutil.Process(site.pid), page) for page in _PAGES}


def _load(rig: Rig, site: Site, ants: int, plays_per_ant: int) -> None:
    """One video with true tracks and two versions, of which the second lacks a banned player."""
    campaign, crowd = of_size(ants, plays_per_ant)
    with connect(site.url, rig.admin_key) as client:
        campaign.load(client)
    headers = {"Authorization": f"Bearer {rig.admin_key}"}
    with httpx.Client(base_url=f"{site.url}/api/v1", headers=headers, trust_env=False) as api:
        api.put("/videos/1/truth", content="".join(write_tracks(crowd.truth)), timeout=120)
        for banned in (False, True):
            api.patch("/players/2", json={"banned": banned}).raise_for_status()
            time.sleep(1)  # a run waits for a burst of changes to end
            recompute(rig.database, 1, time_limit=60)
    with rig.database.transaction() as session:
        session.connection().exec_driver_sql("ANALYZE")  # as autovacuum would within a minute


def _time(browser: httpx.Client, server: psutil.Process, page: str) -> _Cost:
    waits, cpu = [], []
    for _ in range(1 + _REPEATS):
        started, used = time.perf_counter(), sum(server.cpu_times()[:2])
        response = browser.get(page).raise_for_status()
        waits.append(1000 * (time.perf_counter() - started))
        cpu.append(1000 * (sum(server.cpu_times()[:2]) - used))
    usual_cpu, usual_wait = statistics.median(cpu[1:]), statistics.median(waits[1:])
    return _Cost(usual_cpu, cpu[0], usual_wait, len(response.content) / 1000)


if __name__ == "__main__":
    main()
