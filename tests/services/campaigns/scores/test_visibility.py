"""The leaderboard of all videos rests only on those that its reader may play."""

from tests.services.campaigns.scores.table import Table


def board(api, token):
    top = api.ok("GET", "/leaderboard", secret=token)["top"]
    return {place["nickname"]: (place["plays"], place["rating"]) for place in top}


def test_the_overall_board_shows_nothing_of_a_video_that_its_reader_may_not_play(api, table):
    school, guest = Table(api), api.player()
    code = api.invite(school.video)["code"]
    ada, ben, cy, di = map(table.player, ("Ada", "Ben", "Cy", "Di"))
    for player in (ada, ben, di):
        table.play(player)
    table.leaderboard()
    public, pupil = board(api, guest), api.player(invitation=code)
    for player in (ada, ben, cy):
        school.play(player)
    school.leaderboard()
    whole = board(api, guest)
    assert (set(public), whole["Ada"][0], whole["Cy"][0]) == ({"Ada", "Ben", "Di"}, 2, 1)

    for access, for_guest, for_pupil in (
        ("invited", public, whole),
        ("closed", public, public),
        ("open", whole, whole),
    ):
        api.set_access(school.video, access)
        assert (board(api, guest), board(api, pupil)) == (for_guest, for_pupil), access

    api.ok("DELETE", f"/videos/{school.video}")
    assert board(api, guest) == board(api, pupil) == public
