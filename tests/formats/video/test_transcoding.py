"""What cameras and labs write, through the decoder and into the playable copy."""

from fractions import Fraction

import av
import numpy as np
import pytest
from PIL import Image

from app.formats.video.transcoding import transcode
from tests.videos_made import NTSC, numbered_picture, numbered_video, read_number, variable_times

COUNT = 30


def run(source):
    copy, still, shares = source.with_name("copy"), source.with_name("still"), []
    result = transcode(source, copy, still, shares.append)
    with av.open(str(copy)) as container:
        frames = list(container.decode(video=0))
        assert [stream.codec_context.name for stream in container.streams] == ["h264"]
    assert shares == sorted(shares)
    # A browser shows picture N from N / fps on.
    starts = np.array([frame.time for frame in frames]) * result.playback["fps"]
    assert starts == pytest.approx(np.arange(result.measures.frame_count), abs=1e-6)
    return result, [frame.to_ndarray(format="rgb24") for frame in frames], Image.open(still)


@pytest.mark.parametrize(
    ("suffix", "codec"),
    [
        ("mp4", "libx264"),
        ("mov", "mjpeg"),
        ("avi", "mpeg4"),
        ("avi", "libx264"),
        ("webm", "libvpx"),
        ("mkv", "ffv1"),
        ("ts", "libx264"),
    ],
)
def test_every_container_gives_one_picture_a_frame(tmp_path, suffix, codec):
    result, pictures, still = run(numbered_video(tmp_path / f"in.{suffix}", COUNT, codec=codec))

    assert list(map(read_number, pictures)) == list(range(COUNT))
    assert (result.measures.fps, result.playback["fps"]) == (float(NTSC), float(NTSC))
    assert (result.measures.variable_rate, result.warnings) == (False, [])
    assert result.seconds == pytest.approx(np.arange(COUNT) / float(NTSC))
    for picture in (pictures[0], np.asarray(still)):
        assert picture[80, 40].tolist() == pytest.approx([200, 0, 0], abs=8)


@pytest.mark.parametrize(("suffix", "codec"), [("mp4", "libx264"), ("webm", "libvpx")])
def test_a_variable_rate_keeps_its_times(tmp_path, suffix, codec):
    times = variable_times(COUNT)
    source = numbered_video(tmp_path / f"in.{suffix}", COUNT, times=times + 2, codec=codec)
    result, pictures, _ = run(source)

    assert list(map(read_number, pictures)) == list(range(COUNT))
    assert result.seconds == pytest.approx(times)
    assert result.measures.variable_rate
    assert result.measures.fps == pytest.approx((COUNT - 1) / times[-1])


@pytest.mark.parametrize(("fps", "played"), [(Fraction(1, 5), 10), (25, 25), (2000, 60)])
def test_the_copy_has_a_rate_that_people_can_watch(tmp_path, fps, played):
    result, pictures, _ = run(numbered_video(tmp_path / "in.mp4", 5, fps))

    assert (result.measures.fps, result.playback["fps"]) == (float(fps), played)
    assert list(map(read_number, pictures)) == list(range(5))


@pytest.mark.parametrize("is_mirrored", [False, True])
@pytest.mark.parametrize("turns", range(4))
def test_the_picture_is_turned_as_a_player_would(tmp_path, turns, is_mirrored):
    def turn(container, stream):
        stream.set_display_rotation(90 * turns, hflip=is_mirrored)

    result, pictures, still = run(numbered_video(tmp_path / "in.mov", 1, prepare=turn))

    upright = np.rot90(numbered_picture(0), turns)[:, :: -1 if is_mirrored else 1]
    assert (result.measures.height, result.measures.width) == upright.shape[:2]
    assert is_mirrored or result.measures.rotation == -90 * turns % 360
    for picture in (pictures[0], np.asarray(still)):
        assert np.abs(picture.astype(int) - upright).mean() < 5


@pytest.mark.parametrize(("size", "copied"), [((191, 107), (192, 108)), ((7680, 8), (3840, 4))])
def test_odd_and_huge_pictures_keep_their_own_size(tmp_path, size, copied):
    result, pictures, still = run(numbered_video(tmp_path / "in.avi", 3, size=size, codec="mjpeg"))

    assert (result.measures.width, result.measures.height) == still.size == size
    assert (result.playback["width"], result.playback["height"]) == copied
    assert pictures[0].shape[1::-1] == copied


def test_sound_is_dropped_and_oblong_pixels_are_reported(tmp_path):
    def prepare(container, stream):
        stream.codec_context.sample_aspect_ratio = Fraction(4, 3)
        sound = container.add_stream("aac", 8000, layout="mono")
        silence = av.AudioFrame.from_ndarray(np.zeros((1, 24000), np.float32), "fltp", "mono")
        silence.sample_rate, silence.pts = 8000, 0
        container.mux([*sound.encode(silence), *sound.encode()])

    result, pictures, _ = run(numbered_video(tmp_path / "in.mkv", 5, prepare=prepare))

    assert pictures[0].shape == (108, 192, 3)
    assert result.measures.frame_count == 5
    assert "1.33 times as wide" in result.warnings[0]
