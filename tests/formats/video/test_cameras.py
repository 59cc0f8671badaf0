"""Joined clips, unused bits, bare streams, repeated pictures and rare colour tags."""

import re
from fractions import Fraction
from pathlib import Path

import av
import numpy as np
import pytest
from PIL import Image

from app.errors import InvalidInput
from app.formats.video.decoding import decode, open_video
from app.formats.video.measures import join_clips
from app.formats.video.transcoding import transcode
from tests.videos_made import NTSC, numbered_video, read_number

CASES = Path(__file__).with_name("cases")


@pytest.fixture
def run(tmp_path):
    def run(source):
        result = transcode(source, tmp_path / "copy", tmp_path / "still", lambda share: None)
        with av.open(str(tmp_path / "copy")) as container:
            pictures = [frame.to_ndarray(format="rgb24") for frame in container.decode(video=0)]
        assert len(pictures) == result.measures.frame_count
        return result, pictures

    return run


def join(folder, suffix, clips, **options):
    """`clips` are the start time and the frame count of each, at 25 fps."""

    def count_in_frames(container, stream):
        stream.codec_context.time_base = Fraction(1, 25)

    options["prepare"] = count_in_frames
    parts = [
        numbered_video(
            folder / f"part.{suffix}", count, 25, start + np.arange(count) / 25, **options
        ).read_bytes()
        for start, count in clips
    ]
    (folder / "joined").write_bytes(b"".join(parts))
    return folder / "joined"


def test_two_joined_clips_have_their_own_rate(run):
    result, _ = run(CASES / "joined.mts")

    assert (result.measures.fps, result.measures.duration, result.playback["fps"]) == (25, 8, 25)
    assert "clock restarts at frame 100," in result.warnings[0]


@pytest.mark.parametrize(("suffix", "codec"), [("ts", "libx264"), ("mpg", "mpeg2video")])
@pytest.mark.parametrize(
    "clips",
    [[(1, 30), (1, 8), (1, 20)], [(4000, 20), (1, 20)], [(1, 30), (2.01, 20)], [(1, 4), (1, 40)]],
)
def test_clips_follow_each_other_wherever_their_clocks_start(run, tmp_path, suffix, codec, clips):
    result, pictures = run(join(tmp_path, suffix, clips, codec=codec))

    assert list(map(read_number, pictures)) == [n for _, count in clips for n in range(count)]
    assert result.seconds == pytest.approx(np.arange(len(pictures)) / 25, abs=1e-3)
    assert "clock restarts" in result.warnings[0]


def test_a_clock_that_jumps_ahead_is_kept_and_reported(run, tmp_path):
    result, _ = run(join(tmp_path, "ts", [(1, 25), (62, 25)]))

    assert result.seconds[25] == pytest.approx(61)
    assert "jumps 60.0 s ahead at frame 25," in result.warnings[0]


@pytest.mark.parametrize("stray", [-50, 900])
def test_one_wrong_time_starts_no_clip(stray):
    times, restarts = join_clips([0, 1, 2, stray, 4, 5, 0, 1, 2])

    assert times == pytest.approx([0, 1, 2, np.nan, 4, 5, 6, 7, 8], nan_ok=True)
    assert restarts == [6]


def test_twelve_bits_are_stretched(run, tmp_path):
    result, pictures = run(CASES / "twelve-bit.mkv")

    for picture in (pictures[-1], np.asarray(Image.open(tmp_path / "still"))):
        assert np.percentile(picture, [0.5, 50]) == pytest.approx([25, 187], abs=8)
    assert "12 bits are stored in 16" in result.warnings[0]
    assert result.seconds == pytest.approx(np.arange(20) / 25)


def deep_video(path, levels, codec, pixels, chroma=None):
    """Frame N has the value `levels[N]` on the right, and a quarter of it on the left."""
    with av.open(str(path), "w") as container:
        stream = container.add_stream(codec, 25)
        stream.width, stream.height, stream.pix_fmt = 64, 32, pixels
        for level in levels:
            frame = av.VideoFrame(64, 32, pixels)
            for number, plane in enumerate(frame.planes):
                values = np.full((plane.height, plane.line_size // 2), level)
                values[:, : values.shape[1] // 2] //= 4
                if chroma and number:
                    values[:] = chroma
                plane.update(values.astype(">u2" if pixels.endswith("be") else "<u2").tobytes())
            container.mux(stream.encode(frame))
        container.mux(stream.encode())
    return path


@pytest.mark.parametrize(
    ("name", "codec", "pixels", "bits", "chroma"),
    [
        ("in.mkv", "ffv1", "gray16le", 10, None),
        ("in.avi", "ffv1", "gray16le", 14, None),
        ("in.mkv", "ffv1", "gray16le", 16, None),
        ("in.mkv", "ffv1", "gray12le", 10, None),
        ("in.mov", "png", "gray16be", 12, None),
        ("in.mov", "png", "rgb48be", 12, None),
        ("in.mkv", "ffv1", "gbrp16le", 11, None),
        ("in.mkv", "ffv1", "yuv420p16le", 12, 2**11),
        ("in.mkv", "ffv1", "yuv444p16le", 12, 2**15),
    ],
)
def test_the_range_is_judged_from_the_whole_video(run, tmp_path, name, codec, pixels, bits, chroma):
    levels = [0] * 5 + [20] * 45 + [0.8 * 2**bits] * 15 + [20] * 45
    result, pictures = run(deep_video(tmp_path / name, map(int, levels), codec, pixels, chroma))

    assert pictures[55][16, [8, 56]] == pytest.approx(np.tile([[48], [208]], 3), abs=12)
    assert bool(result.warnings) == (bits < 16)
    assert result.seconds == pytest.approx(np.arange(110) / 25)


def test_a_bare_stream_asks_for_its_rate(run):
    result, _ = run(CASES / "raw.h264")

    assert (result.measures.frame_count, result.measures.rate_is_assumed) == (100, True)
    assert "give the real rate" in result.warnings[0]


@pytest.mark.parametrize(
    ("suffix", "codec"), [("h264", "libx264"), ("hevc", "libx265"), ("m2v", "mpeg2video")]
)
def test_a_bare_stream_is_known_by_its_content(run, tmp_path, suffix, codec):
    source = numbered_video(tmp_path / f"in.{suffix}", 12, codec=codec).rename(tmp_path / "in")
    result, pictures = run(source)

    assert list(map(read_number, pictures)) == list(range(12))
    assert (result.measures.fps, result.measures.rate_is_assumed) == (float(NTSC), True)


def test_a_bare_stream_may_begin_between_key_frames(run, tmp_path):
    whole = numbered_video(tmp_path / "in.h264", 12).read_bytes()
    (tmp_path / "in").write_bytes(whole[whole.rindex(b"\0\0\0\1", 0, -60) :] + whole)

    assert list(map(read_number, run(tmp_path / "in")[1])) == list(range(12))


def test_an_empty_packet_repeats_the_picture(run):
    result, _ = run(CASES / "repeated-frames.ogv")
    with open_video(CASES / "repeated-frames.ogv") as opened:
        frames = list(decode(*opened))

    assert (result.measures.fps, result.measures.variable_rate, result.warnings) == (25, False, [])
    assert [frame.pts for frame in frames] == list(range(50))
    assert (frames[12].to_ndarray() == frames[10].to_ndarray()).all()
    assert (frames[12].to_ndarray() != frames[49].to_ndarray()).any()


def test_frames_that_an_avi_dropped_are_not_numbered(run, tmp_path):
    """Stored videos are numbered this way, so their files must be too."""
    with av.open(str(tmp_path / "in.avi"), "w") as container:
        stream = container.add_stream("mjpeg", 25, width=32, height=32, pix_fmt="yuvj420p")
        for number in (0, 1, 4, 5):
            frame = av.VideoFrame(32, 32, "yuvj420p")
            frame.pts, frame.time_base = number, Fraction(1, 25)
            container.mux(stream.encode(frame))

    assert run(tmp_path / "in.avi")[0].seconds * 25 == pytest.approx([0, 1, 4, 5])


def test_a_log_colour_curve_is_read(run):
    result, pictures = run(CASES / "log-colour.mp4")

    assert (result.measures.frame_count, result.warnings) == (10, [])
    assert pictures[0].std() > 10


@pytest.mark.parametrize("tag", ["color_trc", "color_primaries", "colorspace"])
def test_every_colour_tag_is_read(run, tmp_path, tag):
    plain = numbered_video(tmp_path / "plain.mp4", 2, size=(48, 32))
    name = {"color_trc": "transfer_characteristics", "color_primaries": "colour_primaries"}
    for value in [*range(19), 22, 200]:
        setting = f"h264_metadata={name.get(tag, 'matrix_coefficients')}={value}"
        with av.open(str(plain)) as source, av.open(str(tmp_path / "in.mp4"), "w") as tagged:
            stream = tagged.add_stream_from_template(source.streams.video[0])
            tagger = av.BitStreamFilterContext(setting, source.streams.video[0], stream)
            for packet in source.demux():
                for changed in tagger.filter(packet):
                    changed.stream = stream
                    tagged.mux(changed)

        assert list(map(read_number, run(tmp_path / "in.mp4")[1])) == [0, 1], value


@pytest.mark.parametrize("name", sorted(path.name for path in CASES.iterdir()))
def test_damage_gives_a_video_or_a_reason(tmp_path, name):
    whole = np.frombuffer((CASES / name).read_bytes(), np.uint8)
    random = np.random.default_rng(0)
    for attempt in range(12):
        damaged = whole.copy()
        if attempt % 2:
            places = random.integers(len(whole), size=2**attempt)
            damaged[places] = random.integers(256, size=len(places))
        else:
            damaged = np.delete(damaged, slice(*sorted(random.integers(len(whole), size=2))))
        (tmp_path / "in").write_bytes(damaged.tobytes())
        try:
            result = transcode(tmp_path / "in", tmp_path / "copy", tmp_path / "still", float)
        except InvalidInput as error:
            assert re.search("cut off|not a video|no frame|no moving|codec|size", str(error))
        else:
            assert len(result.seconds) == result.measures.frame_count
            assert (np.diff(result.seconds) > 0).all()
