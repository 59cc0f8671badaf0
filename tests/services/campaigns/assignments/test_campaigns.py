"""Whole campaigns over HTTP, with the real consensus."""

import numpy as np

from app.analysis.accuracy import measure_accuracy
from app.cli.uploading import play_json
from app.consensus import Tracks
from app.formats.tracks import write_tracks
from app.research.simulation.crowd import Crowd
from app.research.simulation.habits import Profile
from tests.pages.dashboard.visitor import meeting_video
from tests.services.campaigns.assignments.asking import answer, ask, progress

FRAMES = np.arange(0, 3001, 100)
MEETING = 6


def colony():
    """Ants a and b touch once and turn back; c leaves the view for a while; d for good."""
    steps = np.arange(len(FRAMES))
    x, apart = 100 + 15 * steps, 12 + 35 * np.minimum(abs(steps - MEETING), 3)
    rows = 200 - apart, 200 + apart, np.full_like(x, 400), np.full_like(x, 500)
    positions = np.array([np.column_stack([x, y]) for y in rows], float)
    positions[2, 8:12] = positions[3, 5:] = np.nan
    return Tracks(("a", "b", "c", "d"), FRAMES, positions)


def crossed(tracks):
    positions = tracks.positions.copy()
    positions[:2, MEETING + 1 :] = positions[1::-1, MEETING + 1 :]
    return Tracks(tracks.names, tracks.frames, positions)


class Campaign:
    def __init__(self, api):
        self.api, self.truth, self.asked = api, colony(), []
        starts = zip(self.truth.names, self.truth.positions[:, 0].tolist(), strict=True)
        ants = [{"name": name, "x": x, "y": y} for name, (x, y) in starts]
        self.video = api.video(ants=ants, frame_count=3001, stretch_steps=10)
        self.players = [api.player() for _ in range(8)]

    def play_round(self, crowd_for):
        """Each player takes what there is for them, and then the consensus catches up."""
        before = len(self.asked)
        for number, player in enumerate(self.players):
            if task := ask(self.api, self.video, player):
                x, y, frames = task["start"]["x"], task["start"]["y"], task["frames"]
                play = crowd_for(task).follow(x, y, frames[0], frames[-1], number)
                answer(self.api, task, play_json(play)["points"])
                self.asked.append(task)
        self.api.recompute(self.video)
        return len(self.asked) > before

    def play_out(self, crowd_for):
        assert any(not self.play_round(crowd_for) for _ in range(20)), "the campaign goes on"

    def lost(self):
        tracks = self.api.consensus(self.video)["tracks"]
        points = [[(point["x"], point["y"]) for point in track["points"]] for track in tracks]
        result = Tracks(tuple(t["ant"] for t in tracks), FRAMES, np.array(points, float))
        return measure_accuracy(result, self.truth, 60).lost()


def careful(truth):
    return Crowd(truth, 60, Profile(switch=1e-6, players=8), seed=1, size=(960, 540))


def test_an_adaptive_campaign_mends_a_mix_up_and_keeps_the_plays_after_it(api):
    campaign = Campaign(api)
    right, misled = careful(campaign.truth), careful(crossed(campaign.truth))
    api.ok("PATCH", f"/videos/{campaign.video}", {"adaptive": False})
    estimate = progress(api, campaign.video)["clicks_left"]

    def misleads_one_player_of_each(task):
        return misled if len(campaign.asked) in (0, 2) else right

    campaign.play_out(misleads_one_player_of_each)
    even, quota_plays = progress(api, campaign.video), len(campaign.asked)
    assert 0.75 < estimate / even["clicks_made"] < 1.33
    assert campaign.lost() > 0.3

    api.ok("PATCH", f"/videos/{campaign.video}", {"adaptive": True})
    doubting = progress(api, campaign.video)
    assert (doubting["state"], doubting["reason"]) == ("open", "doubts")
    assert 0 < doubting["clicks_left"] < estimate / 4
    campaign.play_out(lambda task: right)
    assert campaign.lost() == 0
    about_the_pair = [task for task in campaign.asked[quota_plays:] if task["ant"] in "ab"]
    for task in about_the_pair:
        assert task["frames"][0] < FRAMES[MEETING] < task["frames"][-1] <= 1000

    end = progress(api, campaign.video)
    assert (end["state"], end["clicks_left"], end["share_done"]) == ("retired", 0, 1)
    assert (end["reason"], end["spots"]) == ("confident", [])


def test_a_tracker_is_mended_without_playing_its_easy_parts(api):
    campaign = Campaign(api)
    without = progress(api, campaign.video)["clicks_left"]
    file = "".join(write_tracks(crossed(campaign.truth)))
    api.ok("PUT", f"/videos/{campaign.video}/tracker", content=file)
    assert ask(api, campaign.video) is None
    api.recompute(campaign.video)
    assert campaign.lost() > 0.3

    crowd = careful(campaign.truth)
    campaign.play_out(lambda task: crowd)
    end = progress(api, campaign.video)
    assert campaign.lost() == 0
    assert end["state"] == "retired"
    assert end["clicks_made"] < without
    pair = [task["frames"] for task in campaign.asked if task["ant"] in "ab"]
    assert [len(frames) for frames in pair if frames[-1] > 1200] == [6], "one spot check"


def test_a_pin_settles_the_spot_that_went_to_the_admin(api):
    video = meeting_video(api, spot_limit=3)
    api.recompute(video)
    waiting = progress(api, video)
    assert (waiting["state"], waiting["reason"], ask(api)) == ("retired", "needs_admin", None)
    assert [(spot["cause"], spot["ants"]) for spot in waiting["spots"]] == [("unsettled", [*"ab"])]
    point = api.consensus(video)["tracks"][0]["points"][8]
    pin = {key: point[key] for key in ("frame", "x", "y")}
    api.ok("POST", f"/videos/{video}/pins", {"ant": "b", **pin})
    api.recompute(video)
    assert progress(api, video)["reason"] == "confident"
