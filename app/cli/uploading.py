"""Sends a video's description and its plays to a running service."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from app.cli.client import Client, Json
from app.consensus import Play
from app.errors import Conflict
from app.limits import MAX_IMPORT_PLAYS

_BATCH_CLICKS = 20_000  # about a megabyte of JSON


def find_video(client: Client, name: str, advice: str) -> Json | None:
    ids = [video["id"] for video in client.get("/videos", name=name)["items"]]
    if len(ids) > 1:
        listed = ", ".join(map(str, ids))
        raise Conflict(f"videos {listed} are all named {name!r}; {advice}")
    return client.get(f"/videos/{ids[0]}") if ids else None


def upload_plays(
    client: Client,
    video_id: int,
    plays: Sequence[Play],
    advance: Callable[[int], object] = lambda plays: None,
) -> Counter[str]:
    """Count the plays `added`, and those `skipped` because the service has them already."""
    counts: Counter[str] = Counter()
    for batch in _batches(plays):
        body = {"plays": [play_json(play) for play in batch]}
        answer = client.post(f"/videos/{video_id}/imports", body)
        counts.update(added=answer["added"], skipped=answer["skipped"])
        advance(len(batch))
    return counts


def _batches(plays: Sequence[Play]) -> Iterator[list[Play]]:
    batch: list[Play] = []
    clicks = 0
    for play in plays:
        clicks += len(play.frames)
        if batch and (clicks > _BATCH_CLICKS or len(batch) == MAX_IMPORT_PLAYS):
            yield batch
            batch, clicks = [], len(play.frames)
        batch.append(play)
    if batch:
        yield batch


def play_json(play: Play) -> Json:
    points = [
        {"frame": frame, "x": None if math.isnan(x) else x, "y": None if math.isnan(y) else y}
        for frame, (x, y) in zip(play.frames.tolist(), play.points.tolist(), strict=True)
    ]
    return {"play": play.id, "player": play.player, "ant": play.ant, "points": points}
