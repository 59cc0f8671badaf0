"""Uses the dashboard as a browser without scripts would, and sets scenes for it to show."""

import html
import re

from fastapi.testclient import TestClient

from tests.api_client import walk

FRAMES = range(0, 1001, 100)
UPPER, LOWER = 70, 470


def token_in(response):
    return re.search(r'name="csrf" value="(\w+)"', response.text)[1]


def words(response):
    """A page's text, as a person reads it."""
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", response.text)).split())


class Visitor:
    """Has cookies of its own, on an app that is running already. Paths are under /dashboard."""

    def __init__(self, app, key=None, origin="http://testserver"):
        self.client = TestClient(app, base_url=f"{origin}/dashboard")
        if key:
            self.csrf = token_in(self.log_in(key, next="/dashboard/players"))

    def log_in(self, key, follow_redirects=True, **fields):
        form = {"csrf": token_in(self.client.get("/login")), "key": key, **fields}
        return self.client.post("/login", data=form, follow_redirects=follow_redirects)

    def get(self, path, status=200, **params):
        response = self.client.get(path, params=params or None)
        assert response.status_code == status, words(response)
        return response

    def read(self, path, status=200, **params):
        return words(self.get(path, status, **params))

    def send(self, path, back="/players", **fields):
        """Returns the page that the form leads to."""
        form = {"csrf": self.csrf, "back": f"/dashboard{back}", "form": path[1:], **fields}
        response = self.client.post(path, data=form)
        assert response.status_code == 200, words(response)
        return response

    def upload(self, video, kind, content, name="file.csv"):
        headers = {"X-CSRF-Token": self.csrf, "Accept": "application/json"}
        path = f"/videos/{video}/files/{kind}"
        return self.client.put(path, params={"name": name}, content=content, headers=headers)


def via_the_middle(start, end, offset=0):
    """Walks to the right, from the height `start` to the picture's middle and on to `end`."""
    heights = [270 + ((start if f < 500 else end) - 270) * abs(f - 500) / 500 for f in FRAMES]
    return [
        {"frame": frame, "x": 230 + frame / 2, "y": y + offset}
        for frame, y in zip(FRAMES, heights, strict=True)
    ]


def meeting_video(api, names=("a", "b"), **changes):
    """Two ants meet and turn back, but three of each one's five players take them to cross."""
    ants = [{"name": n, "x": 230, "y": y} for n, y in zip(names, (UPPER, LOWER), strict=True)]
    video = api.video(ants=ants, **changes)
    for name, own, other in zip(names, (UPPER, LOWER), (LOWER, UPPER), strict=True):
        for offset, end in zip(range(-2, 3), (other, own, other, own, other), strict=True):
            api.play(video, name, via_the_middle(own, end, offset))
    return video


def scribble():
    return [{**p, "x": p["frame"] * 37 % 900, "y": p["frame"] * 53 % 530} for p in walk()]


def tracks_csv(ants="ab"):
    rows = [f"{ant},{p['frame']},{p['x']},{p['y']}\n" for ant in ants for p in walk(ant)]
    return "ant,frame,x,y\n" + "".join(rows)
