"""Players and a reader who keep going through a fault, and the check of what they were told."""

import itertools
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import httpx

from tests.api_client import walk
from tests.processes import wait_for

NO_ANSWER = "no answer"
PLAYERS = 3


class Load:
    def __init__(self, api):
        self.api, self.video = api, api.video(min_submissions=1)
        self.acknowledged = []  # the id and the points of each play
        self.refusals = []  # to players or to the reader: a status, or NO_ANSWER
        self.seen = []  # each version that the reader got
        self.stopping, self.abandoned = threading.Event(), threading.Event()
        self._numbers = itertools.count()

    def play(self, token):
        """As a game client does, it sends a play under one key until that is acknowledged."""
        while not self.stopping.wait(0.1):
            if time.monotonic() % 1.2 > 0.5:  # lulls, in which runs start
                continue
            number = next(self._numbers)
            ant = "ab"[number % 2]
            points = walk(ant, offset=number / 1024)
            path, body = f"/videos/{self.video}/trajectories", {"ant": ant, "points": points}
            options = {"secret": token, "headers": {"Idempotency-Key": str(number)}}
            while not (answer := self._try("POST", path, body, **options)):
                if self.abandoned.wait(0.1):
                    return
            self.acknowledged.append((answer["id"], points))

    def read(self):
        while not self.stopping.wait(0.15):
            if answer := self._try("GET", f"/videos/{self.video}/consensus"):
                self.seen.append(answer)

    def _try(self, method, *arguments, **options):
        try:
            response = self.api.call(method, *arguments, **options)
        except httpx.TransportError:
            self.refusals.append(NO_ANSWER)
            return None
        if response.is_success:
            return response.json()
        if (method, response.status_code, len(self.seen)) != ("GET", 404, 0):
            self.refusals.append(response.status_code)
        return None

    def wait_for_plays(self, count=PLAYERS + 1):
        goal = len(self.acknowledged) + count
        wait_for(lambda: len(self.acknowledged) >= goal, explain=lambda: set(self.refusals))

    def check(self):
        plays = self.api.ok("GET", f"/videos/{self.video}/trajectories?limit=1000")["items"]
        assert [(play["id"], play["points"]) for play in plays] == sorted(
            self.acknowledged, key=lambda play: play[0]
        )
        last = self.api.settled_consensus(self.video)
        record = self.api.ok("GET", f"/videos/{self.video}/versions/{last['version']}")
        assert record["trajectory_ids"] == [play["id"] for play in plays]
        self._check_versions([*self.seen, last])

    def _check_versions(self, seen):
        """They never go back, and each was whole when read, and as it is now."""
        order = [(result["version"], result["trajectory_count"]) for result in seen]
        assert order == sorted(order) == sorted(order, key=lambda pair: pair[1])
        now = {number: self.api.consensus(self.video, version=number) for number in dict(order)}
        for result in seen:
            assert [len(track["points"]) for track in result["tracks"]] == [11, 11]
            assert result["tracks"] == now[result["version"]]["tracks"]


@contextmanager
def under_load(api, allowed=()):
    """The block runs in mid-load. `allowed` are the refusals that its fault may cause."""
    load = Load(api)
    with ThreadPoolExecutor(PLAYERS + 1) as pool:
        try:
            threads = [pool.submit(load.play, api.player()) for _ in range(PLAYERS)]
            threads.append(pool.submit(load.read))
            wait_for(lambda: load.seen)
            yield load
            load.wait_for_plays()
            load.stopping.set()
            for thread in threads:
                thread.result(timeout=90)
        finally:
            load.stopping.set()
            load.abandoned.set()
    assert set(load.refusals) <= set(allowed)
    load.check()
