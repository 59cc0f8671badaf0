"""`angryants import`"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import click
from tqdm import tqdm

from app.analysis.ant_length import estimates_from_clicks, length_warning
from app.analysis.recording import Recording
from app.cli.alignment import alignment_of, alignment_options
from app.cli.client import Client, Json, connect
from app.cli.files import INPUT_FILE, encoding_option, read_file, warn
from app.cli.imported_video import default_name, implied_video
from app.cli.options import PIXELS, POSITIVE, key_option, url_option
from app.cli.uploading import find_video, upload_plays
from app.consensus import Parameters, Sighting
from app.errors import Conflict, Unavailable
from app.formats.misfits import play_misfits
from app.formats.play_checks import check_fit
from app.formats.plays import FiledPlay, read_plays
from app.formats.source import Source

_COUNT = click.IntRange(min=1)
_MEASURES = ("width", "height", "fps", "frame_count")
_IF_SEVERAL = "choose one with --video"
_FACTS = (*_MEASURES, "frame_step", "ant_length", "pixels_per_mm")


@click.command()
@click.argument("file", metavar="PLAYS.csv", type=INPUT_FILE)
@url_option
@key_option
@click.option("--video", "video_id", metavar="ID", type=_COUNT, help="Add the plays to this video.")
@click.option("--name", help="Add them to the video of this name, created if there is none.")
@click.option("--width", type=_COUNT, help="In pixels.  [default: just holds the clicks]")
@click.option("--height", type=_COUNT, help="In pixels.  [default: just holds the clicks]")
@click.option("--fps", type=POSITIVE, help="Frames a second.  [default: 30]")
@click.option("--frame-count", type=_COUNT, help="[default: just holds the clicks]")
@click.option("--frame-step", type=_COUNT, help="[default: the usual one between clicks]")
@click.option("--ant-length", type=PIXELS, help="In pixels.  [default: 60]")
@click.option("--min-submissions", type=_COUNT, help="Distinct players an ant.  [default: 3]")
@alignment_options("plays")
@encoding_option
def command(
    file: Path, url: str, key: str, video_id: int | None, encoding: str | None, **settings: object
) -> None:
    """Load a plays file into a running service.

    Plays that were imported before are skipped, so it is safe to run again. With neither
    --video nor --name, the video is named after the file and its contents.
    """
    source = read_file(lambda source: source, file, encoding)
    given = {
        name: value
        for name, value in settings.items()
        if value is not None and not name.startswith("plays_")
    }
    with connect(url, key) as client:
        video = client.get(f"/videos/{video_id}") if video_id else None
        video = video or (
            find_video(client, str(given["name"]), _IF_SEVERAL) if given.get("name") else None
        )
        plays = _read(source, video or given)
        video_id = _prepare_video(client, video, given, source, plays)
        with tqdm(total=len(plays), desc="Importing", unit=" plays") as bar:
            try:
                counts = upload_plays(client, video_id, plays, bar.update)
            except Unavailable as error:
                raise Unavailable(f"{error}\nRun the same command again to go on.") from None
    click.echo(f"video {video_id}: {counts['added']} added, {counts['skipped']} already there")


def _read(source: Source, video: Json) -> list[FiledPlay]:
    """`video` is as the API describes one, or as far as the options do."""
    recording = Recording(**{name: video[name] for name in _FACTS if video.get(name)})
    starts = [Sighting(a["name"], a["frame"], a["x"], a["y"]) for a in video.get("ants", ())]
    source = replace(source, known_names=[start.ant for start in starts])
    plays = read_plays(source, recording.at_rate(video.get("capture_fps")), alignment_of("plays"))
    for misfit in play_misfits(plays, recording, starts):
        source.warn(misfit)
    for warning in source.warnings:
        warn(warning)
    return plays


def _prepare_video(
    client: Client, video: Json | None, given: Json, source: Source, plays: Sequence[FiledPlay]
) -> int:
    """Find or create the video, and return its id if all the plays fit it."""
    if video is None:
        name = given.get("name") or default_name(source, plays)
        if (video := find_video(client, name, _IF_SEVERAL)) is None:
            return _create_video(client, given | {"name": name}, source, plays)
    for setting, value in given.items():
        if video[setting] != value:
            raise Conflict(
                f"video {video['id']} has the {setting} {video[setting]!r}, not {value!r}; "
                f"leave out {_flag(setting)}, or choose a new --name"
            )
    _check_plays(source, plays, video)
    return int(video["id"])


def _create_video(client: Client, given: Json, source: Source, plays: Sequence[FiledPlay]) -> int:
    video = implied_video(source, plays) | given
    _check_plays(source, plays, video)
    video_id = int(client.post("/videos", video)["id"])
    click.echo(f"Created video {video_id}, {video['name']!r}", err=True)
    if assumed := [f"{_flag(name)} {video[name]}" for name in _MEASURES if name not in given]:
        warn(f"a plays file does not describe its video, so this assumed {' '.join(assumed)}")
    return video_id


def _check_plays(source: Source, plays: Sequence[FiledPlay], video: Json) -> None:
    check_fit(source, plays, video)
    ant_length = video.get("ant_length", Parameters.ant_length)
    if text := length_warning(ant_length, estimates_from_clicks(plays)):
        warn(f"{text}; measure an ant, and correct the video's set-up")


def _flag(setting: str) -> str:
    return "--" + setting.replace("_", "-")
