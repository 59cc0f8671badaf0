"""A simulated person who checks a video, and never mistakes an ant."""

from math import dist


class Checker:
    """`truth(ant, frame)` gives the ant's position, or None. `asked` lists the questions so far."""

    def __init__(self, api, admin, video, truth):
        self.api, self.admin, self.video, self.truth, self.asked = api, admin, video, truth, []
        settings = api.ok("GET", f"/videos/{video}")
        self.reach, self.step = settings["ant_length"] / 2, settings["frame_step"]

    def post(self, what, params=None, **fields):
        given = {name: value for name, value in fields.items() if value is not None}
        return self.admin.client.post(
            f"/videos/{self.video}/check/{what}",
            params=params,
            data={"csrf": self.admin.csrf, **given},
            headers={"Accept": "application/json"},
        )

    def status(self, **params):
        """Makes a run only where the page would wait for one."""
        path = f"/videos/{self.video}/check/question"
        if (status := self.admin.get(path, **params).json())["stage"] != "solving":
            return status
        self.api.recompute(self.video)
        return self.admin.get(path, **params).json()

    def watches(self, question):
        """The frame, the position and the verdict, at the first step where the ring is wrong."""
        ant, first, last = question["start"]["ant"], question["start"]["frame"], question["until"]
        own = [track["points"] for track in question["tracks"] if track["ant"] == ant]
        rings = dict(zip(question["frames"], *own, strict=True)) if own else {}
        for frame in (f for f in range(first + 1, last + 1) if f == last or not f % self.step):
            if (point := self.truth(ant, frame)) is None:
                return frame, None, "hidden"
            if question["kind"] != "doubt" or dist(rings[frame], point) > self.reach:
                return frame, point, "here"
        return last, rings[last], "right"

    def answer(self, question, verdict=None):
        start = question["start"]
        frame, point, seen = self.watches(question)
        verdict = verdict or seen
        x, y = (None, None) if point is None else point
        self.asked.append((start["ant"], frame, verdict))
        fields = {f"start_{name}": start[name] for name in ("frame", "x", "y")}
        fields |= {
            "ant": start["ant"],
            "verdict": verdict,
            "frame": frame,
            "x": x,
            "y": y,
        }
        response = self.post("answers", **fields)
        assert response.is_success, response.text
        return response.json()

    def finishes(self, most=100):
        while (status := self.status())["stage"] == "asking":
            assert len(self.asked) < most, self.asked
            self.answer(status["question"])
        assert status["stage"] == "answered"
        return self.admin.send(f"/videos/{self.video}/check/finish", version=status["version"])
