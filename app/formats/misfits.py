"""Signs that a file's positions and frames are not the video's own, each with its likely cause."""

from collections.abc import Iterator, Sequence

import numpy as np

from app.analysis.recording import Recording
from app.consensus.model import Floats, Ints, Play, Sighting, Tracks
from app.formats.sightings import Comparison, at_frames

_SHARES = 1.1  # a share of the picture passes 1 where an animal is at its edge
_CORNER = 0.55  # of the picture's sides; a copy of half the size lies within it
_ENOUGH_POSITIONS = 100  # to tell where in the picture, and when, the animals are
_ENOUGH_CLICKS = 20
_MOST_SAMPLED = 1_000_000


def track_misfits(
    tracks: Tracks, video: Recording, sightings: Sequence[Sighting] = ()
) -> Iterator[str]:
    """`sightings` are where the video's ants are known to be."""
    known = np.isfinite(tracks.positions[..., 0])
    if not (count := int(known.sum())):
        return
    places = np.flatnonzero(known)[:: -(-count // _MOST_SAMPLED)]
    points = tracks.positions[np.unravel_index(places, known.shape)]
    comparison = Comparison(tracks, sightings, video)
    yield from _beyond_video(tracks, video, count)
    yield from _wrong_pixels(points, video, comparison, count >= _ENOUGH_POSITIONS)
    is_unchecked = count >= _ENOUGH_POSITIONS and not comparison.confirms_frames()
    yield from _wrong_frames(tracks.frames, video, may_be_part=is_unchecked)


def play_misfits(
    plays: Sequence[Play], video: Recording, starts: Sequence[Sighting] = ()
) -> Iterator[str]:
    if not plays:
        return
    points = np.concatenate([play.points for play in plays])
    if not len(points := points[np.isfinite(points[:, 0])]):
        return
    played = {play.ant for play in plays}
    starts = [start for start in starts if start.ant in played]
    comparison = Comparison(at_frames(plays, [start.frame for start in starts]), starts, video)
    yield from _wrong_pixels(points, video, comparison, len(points) >= _ENOUGH_CLICKS)
    frames = np.unique(np.concatenate([play.frames for play in plays]))
    yield from _wrong_frames(frames, video, may_be_part=False)


def _beyond_video(tracks: Tracks, video: Recording, count: int) -> Iterator[str]:
    if video.frame_count and tracks.frames[-1] >= video.frame_count:
        last = video.frame_count - 1
        yield f"the file goes on to frame {tracks.frames[-1]:,}, but the video ends at {last:,}"
    if video.width and video.height:
        beyond = (tracks.positions < 0) | (tracks.positions > (video.width, video.height))
        if outside := np.count_nonzero(beyond.any(axis=2)):
            yield f"positions outside the picture of {video.width}x{video.height}: {outside:,}"
        if outside > count / 2:
            yield (
                "most of it is outside the picture; if it was tracked on a larger copy, or counts "
                "from another origin, load it with a scale or an offset"
            )


def _wrong_pixels(
    points: Floats, video: Recording, comparison: Comparison, is_enough: bool
) -> Iterator[str]:
    extent = np.quantile(np.abs(points), 0.995, axis=0)
    is_whole = (points == points.round()).all()
    if extent.max() <= _SHARES < video.ant_length / 2 and not is_whole:
        size = (
            f"{video.width} in x and {video.height} in y" if video.width else "the picture's size"
        )
        yield (
            "all positions are between 0 and 1, so they are likely shares of the picture and not "
            f"pixels; load it with a scale of {size}"
        )
    elif misfit := comparison.misfit():
        yield misfit
    elif is_enough and not comparison.confirms_pixels():
        yield from _in_one_corner(extent, video)


def _in_one_corner(extent: Floats, video: Recording) -> Iterator[str]:
    reach = f"all positions are within {extent[0]:.4g} by {extent[1]:.4g} pixels of the top left"
    if not (video.width and video.height):
        if extent.max() < 2 * video.ant_length:
            yield (
                f"{reach}, under two ant lengths; if they are millimetres, centimetres or percent, "
                "load it with a scale, and otherwise give the ant's length"
            )
    elif (share := (extent / (video.width, video.height)).max()) <= _CORNER:
        per_mm = video.pixels_per_mm or 0
        scales = {"centimetres": 10 * per_mm, "millimetres": per_mm}
        fits = [(unit, scale) for unit, scale in scales.items() if 0.5 < share * scale <= 1.02]
        cause = "they may be millimetres or percent, or from a smaller copy or a crop"
        advice = "a scale or an offset"
        if fits:
            cause, advice = f"they may be {fits[0][0]}", f"a scale of {fits[0][1]:g}"
        yield f"{reach} of {video.width}x{video.height}, so {cause}; if so, load it with {advice}"


def _wrong_frames(frames: Ints, video: Recording, *, may_be_part: bool) -> Iterator[str]:
    first, last, step = int(frames[0]), int(frames[-1]), video.frame_step or 1
    is_off_steps = step > 2 and len(frames) > 2 and (frames % step == 1).all()
    if is_off_steps or (first == 1 and last == video.frame_count):
        yield "its frames seem to count from 1, and ours from 0; load it with a first frame of -1"
    elif not video.frame_count or first > 1:
        return
    elif (
        video.fps and video.fps >= 5 and last > 5 and abs(last - video.frame_count / video.fps) < 2
    ):
        yield f"it ends at frame {last:,}, the video's length in seconds; its frames may be seconds"
    elif may_be_part and last + step < 0.9 * (video.last_frame or video.frame_count):
        yield (
            f"it ends at frame {last:,} of {video.frame_count:,}; if it was tracked on a clip or "
            "on every few frames, load it with a first frame or a stride"
        )
