"""How quickly `POST /assignments` answers for 500 ants and 10,000 plays, beside 50 and 250.

`python -m benchmarks.campaign_leases`. A real API process answers one player after another.
"""

import statistics
import time

import httpx
import psutil

from app.cli.client import connect
from app.cli.uploading import play_json
from app.research.simulation.crowd import Crowd
from app.services.results.runs.runner import recompute
from benchmarks.load.colony import of_size
from benchmarks.load.rig import Rig, Site, start_rig

_SIZES = ((50, 5), (500, 20))  # ants, and plays of each
_REPEATS = 40


def main() -> None:
    small, large = (_measure(*size) for size in _SIZES)
    print("| a request after | small, ms | large, ms | large, API's CPU ms |")
    for case, (wait, cpu) in large.items():
        print(f"| {case} | {small[case][0]:.0f} | {wait:.0f} | {cpu:.0f} |")


def _measure(ants: int, plays_per_ant: int) -> dict[str, tuple[float, float]]:
    with start_rig() as rig, rig.api() as site:
        crowd, server = _load(rig, site, ants, plays_per_ant), psutil.Process(site.pid)
        with httpx.Client(base_url=f"{site.url}/api/v1", timeout=120, trust_env=False) as api:
            return {
                "a new version": _time(api, server, 1),
                "another request": _time(api, server, _REPEATS),
                "a new play": _time(api, server, _REPEATS, crowd),
            }


def _load(rig: Rig, site: Site, ants: int, plays_per_ant: int) -> Crowd:
    """One video with a version, in which every stretch lacks one more player."""
    campaign, crowd = of_size(ants, plays_per_ant)
    with connect(site.url, rig.admin_key) as client:
        campaign.load(client)
    headers = {"Authorization": f"Bearer {rig.admin_key}"}
    quota = {"min_submissions": plays_per_ant + 1}
    url = f"{site.url}/api/v1/videos/1"
    httpx.patch(url, json=quota, headers=headers, trust_env=False).raise_for_status()
    time.sleep(1)  # a run waits for a burst of changes to end
    recompute(rig.database, 1, time_limit=60)
    with rig.database.transaction() as session:
        session.connection().exec_driver_sql("ANALYZE")  # as autovacuum would within a minute
    return crowd


def _time(
    api: httpx.Client, server: psutil.Process, repeats: int, crowd: Crowd | None = None
) -> tuple[float, float]:
    """The median wait and the mean CPU time, in milliseconds. With a crowd, each is answered."""
    waits, cpu = [], 0.0
    for _ in range(repeats):
        headers = {"Authorization": f"Bearer {api.post('/players', json={}).json()['token']}"}
        started, used = time.perf_counter(), sum(server.cpu_times()[:2])
        task = api.post("/assignments", headers=headers).raise_for_status().json()
        waits.append(time.perf_counter() - started)
        cpu += sum(server.cpu_times()[:2]) - used
        if crowd is not None:
            start = task["start"]
            play = crowd.follow(start["x"], start["y"], start["frame"], task["frames"][-1], 0)
            body = {"ant": task["ant"], "assignment": task["id"]}
            body["points"] = play_json(play)["points"]
            api.post("/videos/1/trajectories", json=body, headers=headers).raise_for_status()
    return 1000 * statistics.median(waits), 1000 * cpu / repeats


if __name__ == "__main__":
    main()
