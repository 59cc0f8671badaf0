import csv
import io
import zipfile

from app.api.exports import archive
from tests.api_client import fields
from tests.pages.dashboard.visitor import Visitor


def opened(response):
    assert response.headers["content-type"] == "application/zip", response.text
    file = zipfile.ZipFile(io.BytesIO(response.content))
    return file, list(csv.DictReader(io.StringIO(file.read("videos.csv").decode())))


def test_one_file_holds_what_each_videos_own_downloads_do(api):
    first, second = api.solved_video(name="=../nest, é"), api.solved_video(pixels_per_mm=4)
    api.video(name="unplayed")
    api.play(second)
    file, rows = opened(api.call("GET", "/results", secret=api.researcher()))
    assert [(row["name"], row["folder"], row["stale"]) for row in rows] == [
        ("'=../nest, é", "1-nest-é", "false"),
        ("colony", "2-colony", "true"),
        ("unplayed", "", ""),
    ]
    assert (rows[1]["pixels_per_mm"], rows[2]["note"]) == ("4.0", "video 3 has no consensus yet")
    own = {"consensus.csv": "consensus?format=csv", "activity.csv": "activity?format=csv"}
    for video, row in zip((first, second), rows, strict=False):
        for name, path in (own | {"record.json": "versions/1"}).items():
            alone = api.call("GET", f"/videos/{video}/{path}").content
            assert file.read(f"{row['folder']}/{name}") == alone

    assert fields(api.call("GET", "/results", params={"video": 9}), 404) == ["video"]
    visitor = Visitor(api.client.app, api.researcher())
    file, rows = opened(visitor.get("/download/results", video=second, format="mot"))
    assert len(rows) == 1
    assert "2-colony/mot.txt" in file.namelist()
    assert "/download/results" in visitor.get("/").text
    for page in ("/", f"/videos/{first}"):
        assert f"/videos/{first}/download/consensus" in visitor.get(page).text


def test_a_video_that_is_deleted_in_mid_download_is_named_in_the_list(api, monkeypatch):
    api.solved_video(), api.solved_video()
    write = archive.write_result

    def delete_and_write(*arguments, **options):
        api.ok("DELETE", "/videos/2")
        return write(*arguments, **options)

    monkeypatch.setattr(archive, "write_result", delete_and_write)
    _, rows = opened(api.call("GET", "/results"))
    assert [row["note"] for row in rows] == ["", "there is no video 2"]
