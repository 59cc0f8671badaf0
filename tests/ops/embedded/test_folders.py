import os
import stat

import pytest

from app.errors import Conflict, InvalidInput, Unavailable
from app.ops.embedded.folders import claim, private_folder, socket_folder


def test_a_folder_has_one_holder_at_a_time(tmp_path):
    with (
        claim(tmp_path, "serve"),
        pytest.raises(Conflict, match=f"in use by process {os.getpid()}$"),
        claim(tmp_path, "serve"),
    ):
        pass
    with claim(tmp_path, "serve") as folder:
        assert folder == tmp_path


@pytest.mark.parametrize(("path", "cause"), [("file", "is a file"), ("file/x", "Not a directory")])
def test_a_file_in_the_way_is_named(tmp_path, path, cause):
    (tmp_path / "file").touch()
    with pytest.raises(InvalidInput, match=cause), claim(tmp_path / path, "serve"):
        pass


def test_every_spelling_of_a_folder_finds_the_same_socket(tmp_path, monkeypatch):
    (tmp_path / "link").symlink_to(tmp_path / "my data")
    expected = socket_folder(tmp_path / "my data", "postgres")
    monkeypatch.chdir(tmp_path)
    assert socket_folder(tmp_path.relative_to(tmp_path) / "link", "postgres") == expected
    assert socket_folder(tmp_path / "my other data", "postgres") != expected


def test_a_socket_folder_that_was_left_open_is_closed(tmp_path):
    folder = tmp_path / "sockets"
    folder.mkdir(mode=0o755)
    with private_folder(folder, os.geteuid()):
        assert stat.S_IMODE(folder.stat().st_mode) == 0o700
    assert not folder.exists()


def test_a_link_in_place_of_the_socket_folder_is_refused(tmp_path):
    (tmp_path / "sockets").symlink_to(tmp_path)
    with (
        pytest.raises(Unavailable, match="not a folder of ours"),
        private_folder(tmp_path / "sockets", os.geteuid()),
    ):
        pass
