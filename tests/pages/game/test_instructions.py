"""The lab's own lines, from the video's settings to the player."""

from playwright.sync_api import expect

from tests.api_client import fields

LINES = "We study <b>foraging</b>.\nIgnore the brood."


def test_instructions_reach_both_kinds_of_task(api, playable):
    video = playable(ants=[], instructions=" One.\r\nTwo. ")

    task = api.ok("POST", "/counting-tasks", {}, secret=api.player())
    assert task["instructions"] == "One.\nTwo."
    api.ok("POST", f"/videos/{video}/ants", {"ants": [{"name": "a", "x": 40, "y": 80}]})
    assert api.ok("PATCH", f"/videos/{video}", {"instructions": None})["instructions"] is None
    assert api.ok("POST", "/assignments", {}, secret=api.player())["instructions"] is None
    for text in ("x" * 1001, "a\0b"):
        refusal = api.call("PATCH", f"/videos/{video}", {"instructions": text})
        assert fields(refusal, 422) == ["instructions"]


def test_a_player_reads_them_once_as_text_and_again_on_request(playable, visit, origin):
    playable(instructions=LINES)
    volunteer = visit(f"{origin}/play", viewport={"width": 640, "height": 600})
    dialog = volunteer.page.get_by_role("dialog", name="From the lab")

    volunteer.gets_task()
    assert dialog.locator("p").inner_text() == LINES
    volunteer.press("Got it")
    volunteer.page.reload()
    volunteer.waits_for("ready")
    expect(dialog).to_have_count(0)
    volunteer.press("How to play")
    expect(dialog).to_be_visible()
