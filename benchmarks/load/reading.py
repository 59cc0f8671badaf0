"""Reading an unchanged consensus, against the same bytes as a static file."""

import itertools
from collections.abc import Iterator
from functools import partial

import httpx

from app.cli.client import connect
from app.ops.embedded.child import running
from benchmarks.load.colony import paper_sized, wait_for_version
from benchmarks.load.rig import start_rig
from benchmarks.load.traffic import hammer, request, take_turns


def against_static_file(seconds: float, rounds: int) -> Iterator[str]:
    campaign = paper_sized()
    with start_rig() as rig, rig.api() as api, rig.baseline() as bare:
        with running(rig.worker("quick")), connect(api.url, rig.admin_key) as client:
            video_id = campaign.load(client)
            wait_for_version(client, video_id, len(campaign.plays))
        path = f"/api/v1/videos/{video_id}/consensus"
        credentials = {"Authorization": f"Bearer {rig.admin_key}"}
        body = httpx.get(api.url + path, headers=credentials, trust_env=False).content
        (rig.folder / "consensus.json").write_bytes(body)
        file_reads = itertools.repeat(request("GET", "/static/consensus.json", {}))
        our_reads = itertools.repeat(request("GET", path, credentials))
        turns = {
            "static file": partial(hammer, bare, file_reads, seconds),
            "ours": partial(hammer, api, our_reads, seconds),
        }
        paces = take_turns(turns, rounds)
    yield f"{len(body):,} bytes"
    yield from (f"{name}: {pace}" for name, pace in paces.items())
    yield f"cost: {paces['static file'].per_second / paces['ours'].per_second:.2f} times the file's"
