"""`angryants upload`"""

from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

import click

from app.cli.client import connect
from app.cli.files import warn
from app.cli.options import key_option, url_option
from app.cli.video_files import read_model, send_video, set_up_like, wait_until_converted
from app.errors import AngryAntsError, InvalidInput, Unavailable
from app.wording import counted

Value = TypeVar("Value")


@click.command()
@click.argument(
    "files",
    metavar="VIDEO...",
    nargs=-1,
    required=True,
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
)
@url_option
@key_option
@click.option(
    "--like", metavar="ID", type=click.IntRange(min=1), help="Copy this video's settings."
)
@click.option(
    "--publish",
    type=click.Choice(["open", "invited"]),
    help="With --like: who may play each, once it is set up.  [default: nobody yet]",
)
@click.option("--prefix", default="", help="Goes before each file's name, in the video's.")
@click.option("--wait/--no-wait", default=True, help="For the conversions.  [default: wait]")
def command(
    files: tuple[Path, ...],
    url: str,
    key: str,
    like: int | None,
    publish: str | None,
    prefix: str,
    wait: bool,
) -> None:
    """Make a video of each file in a running service, named after the file.

    Files that are there already are skipped, so it is safe to run again. No file is replaced.
    """
    if publish and not like:
        raise InvalidInput(
            "--publish needs --like, since a video must be set up before it is played"
        )
    names = _names(files, prefix)
    videos: dict[Path, int] = {}
    with connect(url, key) as client:
        model = read_model(client, like) if like else None
        for path, name in names.items():
            if video_id := _or_report(path, partial(send_video, client, path, name, model)):
                videos[path] = video_id

        def finish(path: Path, video_id: int) -> str:
            media = wait_until_converted(client, video_id, path.name, wait)
            if media["state"] != "ready":
                return str(media["state"]) + (", so run this again to set it up" if model else "")
            for warning in media["warnings"]:
                warn(f"{path}: {warning}")
            return set_up_like(client, video_id, media, model, publish)

        failed = len(names) - len(videos)
        for path, video_id in videos.items():
            if state := _or_report(path, partial(finish, path, video_id)):
                click.echo(f"video {video_id}: {names[path]}: {state}")
            else:
                failed += 1
    if failed:
        raise InvalidInput(f"{failed} of {counted(len(names), 'file')} failed, as said above")


def _names(files: tuple[Path, ...], prefix: str) -> dict[Path, str]:
    # The service trims names, and they must be found again.
    names = {path: f"{prefix}{path.stem}".strip() for path in files}
    name, count = Counter(names.values()).most_common(1)[0]
    if count > 1:
        alike = " and ".join(str(path) for path in names if names[path] == name)
        raise InvalidInput(
            f"{alike} would both be named {name!r}; upload each with its own --prefix"
        )
    return names


def _or_report(path: Path, step: Callable[[], Value]) -> Value | None:
    """One bad file stops no other, but a service that is down stops all."""
    try:
        return step()
    except Unavailable as error:
        raise Unavailable(f"{path}: {error}\nRun the same command again to go on.") from None
    except (AngryAntsError, OSError) as error:
        click.echo(f"angryants: {path}: {error}", err=True)
        return None
