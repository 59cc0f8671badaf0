"""A video at which tests deal out assignments as they please."""

from datetime import UTC, datetime

import numpy as np
from sqlalchemy import select

from app.services.campaigns.scores.tallying import tally_video
from app.storage.arrays import pack_arrays
from app.storage.tables.campaigns import Assignment
from app.storage.tables.videos import Ant, ReferenceTracks

ANTS = "abcdefgh"
FRAMES = np.arange(0, 1001, 50)


def true_path(ant):
    """Ant "h" rests. The others walk 44 pixels a step, which is a move of a 60 pixel ant."""
    speed = 0 if ant == "h" else 44
    return np.array([[40 + speed * step, 50 + 100 * ANTS.index(ant)] for step in range(21)], float)


def as_points(path, frames=FRAMES):
    known = np.where(np.isnan(path), None, path).tolist()
    return [{"frame": int(f), "x": x, "y": y} for f, (x, y) in zip(frames, known, strict=True)]


class Table:
    def __init__(self, api):
        self.api = api
        ants = [{"name": ant, "x": 40, "y": true_path(ant)[0, 1]} for ant in ANTS]
        self.video = api.video(height=900, frame_step=50, ants=ants, method="median")

    def player(self, nickname=None):
        return self.api.ok("POST", "/players", {"nickname": nickname})

    def assign(self, player, ant, steps=slice(None), circle=None):
        x, y = true_path(circle or ant)[steps][0].tolist()
        first, last = FRAMES[steps][[0, -1]].tolist()
        with self.api.database.transaction() as session:
            assignment = Assignment(
                video_id=self.video,
                ant_id=session.scalar(select(Ant.id).filter_by(video_id=self.video, name=ant)),
                player_id=player["id"],
                **{"first_frame": first, "last_frame": last, "x": x, "y": y},
                frame_step=50,
                expires_at=datetime.now(UTC),
            )
            session.add(assignment)
        return assignment.id

    def submit(self, player, ant, points, assignment):
        return self.api.play(self.video, ant, points, player=player["token"], assignment=assignment)

    def play(self, player, ant="a", path=None, steps=slice(None), circle=None):
        """Answers a new assignment, by default faultlessly."""
        path = true_path(circle or ant) if path is None else path
        assignment = self.assign(player, ant, steps, circle)
        return self.submit(player, ant, as_points(path[steps], FRAMES[steps]), assignment)

    def score(self, player, play):
        return self.api.ok("GET", f"/trajectories/{play}/score", secret=player["token"])

    def scored_play(self, *arguments, **options):
        """A new player's."""
        player = self.player()
        return self.score(player, self.play(player, *arguments, **options))

    def load_truth(self, shift=0):
        """Under other names than the ants', and at every second step only."""
        positions = np.stack([true_path(ant)[::2] + shift for ant in ANTS])
        with self.api.database.transaction() as session:
            arrays = pack_arrays(frames=FRAMES[::2], positions=positions)
            names = list(ANTS[::-1])
            fields = {"kind": "truth", "format": "tidy", "names": names, "arrays": arrays}
            session.add(ReferenceTracks(video_id=self.video, **fields))

    def leaderboard(self, player=None, **params):
        with self.api.database.transaction() as session:
            tally_video(session, self.video)
        token = (player or self.player())["token"]
        return self.api.ok("GET", "/leaderboard", params=params, secret=token)

    def ratings(self, **params):
        return {place["nickname"]: place["rating"] for place in self.leaderboard(**params)["top"]}
