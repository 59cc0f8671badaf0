"""Sends a video's file to a running service, and sets the video up. Each step can be repeated."""

import math
from collections.abc import Iterator
from pathlib import Path
from time import monotonic, sleep

from tqdm import tqdm

from app.cli.client import Client, Json
from app.cli.files import warn
from app.cli.uploading import find_video
from app.errors import Conflict, InvalidInput, NotFound
from app.formats.video.fingerprint import fingerprint
from app.services.videos.schemas import NewVideo, VideoSettings

_BLOCK_BYTES = 2**20
_POLL_SECONDS = 0.5
_QUEUED_SECONDS = 30  # then a missing worker is suspected
_NOT_COPIED = {"name", "access", "first_frame", "last_frame", "outline"}
_SAME_RATE = 0.01


class _Blocks:
    """A file's blocks, with a progress bar. Unlike a generator, it can be sent a second time."""

    def __init__(self, path: Path) -> None:
        self._path, self.size = path, path.stat().st_size

    def __iter__(self) -> Iterator[bytes]:
        bar = tqdm(total=self.size, desc=f"Sending {self._path.name}", unit="B", unit_scale=True)
        with bar, self._path.open("rb") as file:
            while block := file.read(_BLOCK_BYTES):
                yield block
                bar.update(len(block))


def send_video(client: Client, path: Path, name: str, model: Json | None) -> int:
    """Makes a draft with the settings of `model`, unless the file is there. Returns the id."""
    blocks, own = _Blocks(path), fingerprint(path)
    if not blocks.size:
        raise InvalidInput("the file is empty")
    video = find_video(client, name, "rename all but one") or _create(client, name, model)
    address = f"/videos/{video['id']}/media"
    try:
        media = client.get(address)
    except NotFound:
        media = {}
    if media.get("fingerprint") == own and media["state"] != "failed":
        return int(video["id"])
    # Only a video that is still blank gets a file: an upload to it was cut off, or failed.
    if video["width"] is not None or media.get("state", "failed") != "failed":
        message = f"video {video['id']} is named {name!r} too, and is not of this file"
        raise Conflict(f"{message}; choose a --prefix, or replace its file in the dashboard")
    client.put(address, blocks, {"Content-Length": str(blocks.size)})
    return int(video["id"])


def read_model(client: Client, video_id: int) -> Json:
    """The video whose settings are copied."""
    model = client.get(f"/videos/{video_id}")
    if not _is_set_up(model):
        raise InvalidInput(f"--like: video {video_id} is not set up yet; do so in the dashboard")
    return model


def _is_set_up(video: Json) -> bool:
    return bool(video["last_frame"] is not None or video["ants"] or video["access"] != "closed")


def _settings_of(model: Json | None) -> Json:
    copied = VideoSettings.model_fields.keys() - _NOT_COPIED
    return {setting: value for setting, value in (model or {}).items() if setting in copied}


def _create(client: Client, name: str, model: Json | None) -> Json:
    draft = NewVideo.draft(name="draft").model_dump(mode="json", exclude_unset=True)
    return client.post("/videos", draft | _settings_of(model) | {"name": name})


def wait_until_converted(client: Client, video_id: int, label: str, waits: bool) -> Json:
    """The upload's state at the end; without `waits`, its state now."""
    address, patience = f"/videos/{video_id}/media", monotonic() + _QUEUED_SECONDS
    media = client.get(address)
    if waits and media["state"] in ("queued", "processing"):
        with tqdm(total=100, desc=f"Converting {label}", unit="%") as bar:
            while media["state"] in ("queued", "processing"):
                if media["state"] == "queued" and monotonic() > patience:
                    warn("no worker has taken it yet; is one running for the long queue?")
                    patience = math.inf
                sleep(_POLL_SECONDS)
                media = client.get(address)
                bar.update(round(100 * media["progress"]) - bar.n)
    if media["state"] == "failed":
        raise InvalidInput(f"video {video_id}: {media['error']}")
    return media


def set_up_like(
    client: Client, video_id: int, media: Json, model: Json | None, access: str | None
) -> str:
    """Tracks all but blank frames, unless it has been set up already. Says how the video stands."""
    video = client.get(f"/videos/{video_id}")
    if _is_set_up(video):
        return "was there already"
    if model is None:
        return "ready to be set up in the dashboard"
    if model["width"] is not None and not _is_alike(video, model):
        # Lengths in pixels and steps in frames would be silently wrong.
        unlike = f"it is {_measures(video)}, but video {model['id']} is {_measures(model)}"
        return f"{unlike}; check its set-up in the dashboard"
    first, last = media["measures"].get("clear_frames") or (0, video["frame_count"] - 1)
    part = {"first_frame": first, "last_frame": last}
    client.patch(f"/videos/{video_id}", _settings_of(model) | part | {"access": access or "closed"})
    return f"set up like video {model['id']}, and {'published' if access else 'still a draft'}"


def _is_alike(video: Json, model: Json) -> bool:
    has_size = (video["width"], video["height"]) == (model["width"], model["height"])
    return has_size and math.isclose(video["fps"], model["fps"], rel_tol=_SAME_RATE)


def _measures(video: Json) -> str:
    return f"{video['width']}x{video['height']} at {video['fps']:.5g} fps"
