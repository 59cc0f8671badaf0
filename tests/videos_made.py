"""Small videos that say which frame they show, and uploading without a worker."""

from fractions import Fraction

import av
import numpy as np
from sqlalchemy import select

from app.services.videos.media.conversion import process_upload
from app.services.videos.media.uploads import newest_uploads
from app.storage.tables.following import IS_UNDER_WAY, Following

NTSC = Fraction(30000, 1001)
BITS = 12


def numbered_picture(number, size=(192, 108)):
    """The top half holds `BITS` columns, white for 1, with the lowest bit on the left.

    The bottom half is red on the left and blue on the right, which shows any turn or mirroring.
    """
    width, height = size
    pixels = np.zeros((height, width, 3), np.uint8)
    pixels[: height // 2] = 255 * (number >> (np.arange(width) * BITS // width) & 1)[:, None]
    pixels[height // 2 :, : width // 2, 0] = pixels[height // 2 :, width // 2 :, 2] = 200
    return pixels


def read_number(picture):
    """The frame that an RGB picture or screenshot shows, at any scale."""
    pixels = np.asarray(picture)
    height, width = pixels.shape[:2]
    middles = ((np.arange(BITS) + 0.5) * width / BITS).astype(int)
    return int((pixels[height // 4, middles, 1] > 127) @ (1 << np.arange(BITS)))


def variable_times(count, seed=0):
    """Seconds, with gaps from 10 to 120 ms."""
    gaps = np.random.default_rng(seed).choice([10, 17, 33, 50, 120], count - 1)
    return np.concatenate([[0], np.cumsum(gaps)]) / 1000


def numbered_video(
    path, count=60, fps=NTSC, times=None, size=(192, 108), codec="libx264", prepare=None, **options
):
    """The suffix chooses the container. `times`, in seconds, makes the rate variable.

    `prepare(container, stream)` may change the stream, or add another.
    """
    tick = 1 / Fraction(fps) if times is None else Fraction(1, 1000)
    with av.open(str(path), "w", options=options) as container:
        stream = container.add_stream(codec, Fraction(fps))
        stream.width, stream.height = size
        stream.pix_fmt = "yuvj420p" if codec == "mjpeg" else "yuv420p"
        stream.codec_context.time_base = tick
        stream.codec_context.thread_count = 1
        if prepare:
            prepare(container, stream)
        for number in range(count):
            frame = av.VideoFrame.from_ndarray(numbered_picture(number, size), "rgb24")
            frame.pts = number if times is None else round(times[number] * 1000)
            frame.time_base = tick
            container.mux(stream.encode(frame))
        container.mux(stream.encode())
    return path


def transcode(api, video):
    """Does a worker's job in this process, and returns the media's state."""
    with api.database.transaction() as session:
        media = newest_uploads(session, [video])[video]
    process_upload(api.database, api.client.app.state.settings.media_dir, media.id)
    return api.ok("GET", f"/videos/{video}/media")


def upload(api, video, path):
    api.ok("PUT", f"/videos/{video}/media", content=path.read_bytes())
    return transcode(api, video)


ARENA = (320, 180)


def ant_at(ant, frame, seed=0):
    """The middle of one of `ants_video`'s ants, which walk right at 1, 2, 3 and 4 px a frame."""
    left = np.random.default_rng([ant, seed]).uniform(20, 110)
    return np.array([left + (ant + 1) * frame, 30 + 35 * ant])


def ants_video(path, count=47, blank=0, seed=0, brightness=1, codec="libx264"):
    """Four 13 px ants at 25 fps, after `blank` grey frames, and a 200 px ruler from (20, 170)."""
    y, x = np.mgrid[: ARENA[1], : ARENA[0]] + 0.5
    floor = np.where((abs(x - 120) < 100) & (abs(y - 170) < 2), 60, 220 - x / 8)
    with av.open(str(path), "w") as container:
        stream = container.add_stream(codec, 25)
        (stream.width, stream.height), stream.pix_fmt = ARENA, "yuv420p"
        for frame in range(count):
            grey = floor.copy()
            for across, down in (ant_at(ant, frame, seed) for ant in range(4)):
                grey[np.hypot((x - across) / 6.5, (y - down) / 2.5) < 1] = 30
            pixels = (grey * brightness if frame >= blank else 128 + 0 * grey).astype(np.uint8)
            container.mux(stream.encode(av.VideoFrame.from_ndarray(pixels, "gray")))
        container.mux(stream.encode())
    return path


def follow_ants(api, video, jobs=50):
    """Does the workers' jobs in this process, then the run, and returns the following's state."""
    from app.services.videos.following.job import follow  # only now, since it loads OpenCV

    for _ in range(jobs):
        with api.database.transaction() as session:
            row_id = session.scalar(
                select(Following.id).filter_by(video_id=video).where(IS_UNDER_WAY)
            )
        if row_id is None:
            api.recompute(video)
            break
        follow(api.database, api.client.app.state.settings.media_dir, row_id)
    return api.ok("GET", f"/videos/{video}/following")
