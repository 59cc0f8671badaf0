"""Schemathesis calls every route of the spec, with real ids and the right role: no 5xx.

SCHEMATHESIS_EXAMPLES makes it go deeper, and adds every boundary value of the spec.
SCHEMATHESIS_SEED takes it another way.
"""

import os
import threading
import zlib
from collections import Counter, defaultdict
from contextlib import closing

import httpx
import pytest
import schemathesis
import uvicorn
from schemathesis.engine import from_schema
from schemathesis.engine.events import NonFatalError

from app.main import create_app
from app.ops.embedded.address import local_url, reserve
from app.settings import Settings
from app.storage.database import Database
from tests.api_client import ADMIN_KEY, Api, bearer, walk
from tests.processes import wait_for
from tests.videos_made import numbered_video, upload

IS_DEEP = "SCHEMATHESIS_EXAMPLES" in os.environ
EXAMPLES = int(os.environ.get("SCHEMATHESIS_EXAMPLES", "6"))
CONFIG = {
    "seed": int(os.environ.get("SCHEMATHESIS_SEED", "1")),
    "request-timeout": 120,
    "suppress-health-check": ["all"],
    "checks": {"enabled": False},  # `after_call` sees every answer
    "generation": {"max-examples": EXAMPLES, "database": "none", "with-security-parameters": False},
    "phases": {
        "coverage": {"enabled": IS_DEEP, "unexpected-methods": []},
        "stateful": {"enabled": False},
    },
}
TRACKS = "ant,frame,x,y\n" + "".join(f"a,{p['frame']},{p['x']},{p['y']}\n" for p in walk())


@pytest.fixture(scope="module")
def api(create_database, migrated_template, broker_url, tmp_path_factory):
    url, folder = create_database(migrated_template), tmp_path_factory.mktemp("data")
    app = create_app(
        Settings(database_url=url, broker_url=broker_url, data_dir=folder, rate_limits="off")
    )
    server = uvicorn.Server(uvicorn.Config(app, log_config=None, access_log=False))
    with (
        reserve("127.0.0.1", 0) as listener,
        httpx.Client(base_url=local_url(listener), timeout=60, trust_env=False) as client,
        closing(Database(url)) as database,
    ):
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        wait_for(lambda: server.started)
        client.app = app
        yield Api(client, database=database)
        server.should_exit = True
        thread.join()


class World:
    """One of everything that a path can name, made anew after each route that may spoil it."""

    def __init__(self, api, clip):
        self.api, self.clip, self.operation = api, clip, None
        self.secrets = {"admin": ADMIN_KEY, "researcher": api.researcher()}
        self.own_key_ids = {str(key["id"]) for key in api.ok("GET", "/keys")}

    def prepare(self, operation):
        if self.operation and self.operation.label == operation.label:
            return
        needs_media = "/media" in operation.path or "/count" in operation.path
        last = self.operation
        if last is None or last.method.lower() in ("delete", "patch") or "/bans" in last.path:
            self.solved = self._solved_video()
        self.ids = self.solved | (self._filmed_video() if needs_media else {})
        self.operation = operation

    def _solved_video(self):
        api, player = self.api, self.api.ok("POST", "/players")
        self.secrets["player"], video = player["token"], api.solved_video()
        at, pin = f"/videos/{video}", {"ant": "a", "frame": 100, "x": 120, "y": 100}
        lease = api.ok("POST", "/assignments", {"video": api.video()}, secret=player["token"])
        ids = {
            "video_id": video,
            "version": 2,
            "player_id": player["id"],
            "ant_id": api.ok("GET", at)["ants"][0]["id"],
            "pin_id": api.ok("POST", f"{at}/pins", pin)["id"],
            "key_id": api.ok("POST", "/keys", {"name": "spare", "role": "admin"})["id"],
            "trajectory_id": api.play(video, player=player["token"]),
            "invitation_id": api.ok("POST", f"{at}/invitations")["id"],
            "assignment_id": lease["id"],
        }
        for kind in ("tracker", "truth"):
            api.ok("PUT", f"{at}/{kind}", content=TRACKS)
        api.recompute(video)
        return ids

    def _filmed_video(self):
        video = self.api.ok("POST", "/videos", {"name": "filmed", "frame_step": 2})["id"]
        url = upload(self.api, video, self.clip)["playback"]["url"]
        return {"video_id": video, "folder": url.split("/")[-2]}

    def make_real(self, case):
        """Puts real ids and names in most cases, so that they get past the first look-up."""
        known = {**self.ids, "video": self.ids["video_id"], "ant": "a"}
        for part in (case.path_parameters, case.query, case.body):
            for name in known.keys() & (part if isinstance(part, dict) else ()):
                if zlib.crc32(ascii([name, part[name], case.query, case.body]).encode()) % 8:
                    part[name] = known[name]
        if str(case.path_parameters.get("key_id")) in self.own_key_ids:
            case.path_parameters["key_id"] = known["key_id"]  # or we would be locked out


@pytest.mark.timeout(0 if IS_DEEP else 600)
def test_no_input_gives_a_server_error(api, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # it keeps caches in the current folder
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    world = World(api, numbered_video(tmp_path / "clip.mp4", count=5))
    answers, faults = defaultdict(Counter), []
    config = schemathesis.Config.from_dict({**CONFIG, "base-url": str(api.client.base_url)})
    spec = schemathesis.openapi.from_dict(api.client.get("/openapi.json").json(), config=config)

    def before_call(context, case, kwargs):
        world.prepare(case.operation)
        world.make_real(case)
        for need in case.operation.definition.raw.get("security", []):
            case.headers.update(bearer(world.secrets[next(iter(need))]))

    def after_call(context, case, response):
        answers[case.operation.label][response.status_code] += 1
        if response.status_code >= 500:
            faults.append(f"{case.as_curl_command()[:999]}\n{response.text}")

    try:
        schemathesis.hook(before_call)
        schemathesis.hook(after_call)
        events = list(from_schema(spec).execute())
    finally:
        schemathesis.hooks.unregister_all()
    print(sum(sum(seen.values()) for seen in answers.values()), *answers.items(), sep="\n")
    assert not faults, "\n".join(faults)
    assert not [event.value for event in events if isinstance(event, NonFatalError)]
    routes = [result.ok().label for result in spec.get_all_operations()]
    assert not [route for route in routes if set(answers[route]) <= {401, 403, 404, 405}]
