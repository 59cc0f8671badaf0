"""A file that is not whole, or not a video, gets a reason."""

import wave

import numpy as np
import pytest
from PIL import Image

from app.errors import InvalidInput
from app.formats.video.transcoding import transcode
from tests.videos_made import numbered_video


def attempt(folder, content):
    source = folder / "original"
    source.write_bytes(content)
    return transcode(source, folder / "copy", folder / "still", lambda share: None)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("in.mp4", {}),
        ("in.mp4", {"movflags": "faststart"}),
        ("in.avi", {"codec": "mjpeg"}),
        ("in.webm", {"codec": "libvpx"}),
    ],
)
def test_a_file_that_is_cut_off_says_so(tmp_path, name, options):
    whole = numbered_video(tmp_path / name, 90, **options).read_bytes()

    with pytest.raises(InvalidInput, match="cut off"):
        attempt(tmp_path, whole[: len(whole) * 6 // 10])


@pytest.mark.parametrize(
    "text",
    [
        "ant,frame,x,y\n",
        "ffconcat version 1.0\nfile other.mp4\n",
        "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nfile:{folder}/other.mp4\n#EXT-X-ENDLIST\n",
    ],
)
def test_text_is_no_video_even_if_it_lists_one(tmp_path, monkeypatch, text):
    numbered_video(tmp_path / "other.mp4", 3)
    monkeypatch.chdir(tmp_path)

    with pytest.raises(InvalidInput, match="not a video file"):
        attempt(tmp_path, text.format(folder=tmp_path).encode())


def test_a_photo_or_a_sound_is_no_video(tmp_path):
    Image.new("RGB", (8, 8)).save(tmp_path / "photo.png")
    with wave.open(str(tmp_path / "sound.wav"), "wb") as sound:
        sound.setparams((1, 2, 8000, 0, "NONE", ""))
        sound.writeframes(bytes(800))

    for name in ("photo.png", "sound.wav"):
        with pytest.raises(InvalidInput, match="not a video file"):
            attempt(tmp_path, (tmp_path / name).read_bytes())


@pytest.mark.parametrize(
    ("name", "codec"), [("in.mp4", "libx264"), ("in.avi", "mpeg4"), ("in.webm", "libvpx")]
)
def test_damage_anywhere_gives_a_video_or_a_reason(tmp_path, name, codec):
    whole = numbered_video(tmp_path / name, 8, size=(48, 32), codec=codec).read_bytes()
    random, refusals = np.random.default_rng(0), 0
    for _ in range(25):
        damaged = np.frombuffer(whole, np.uint8).copy()
        places = random.integers(len(whole), size=len(whole) // 100)
        damaged[places] = random.integers(256, size=len(places))
        try:
            result = attempt(tmp_path, damaged.tobytes())
        except InvalidInput:
            refusals += 1
        else:
            assert len(result.seconds) == result.measures.frame_count
            assert (np.diff(result.seconds) > 0).all()
    assert refusals
