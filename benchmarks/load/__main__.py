from collections.abc import Iterator

import click

from benchmarks.load import flood, freshness, game, ingest, reading, sharing, videos

_seconds = click.option("--seconds", default=2.0, show_default=True, help="Of one turn.")
_rounds = click.option("--rounds", default=7, show_default=True, help="Turns for each side.")


def _report(lines: Iterator[str]) -> None:
    for line in lines:
        click.echo(line)


@click.group()
def main() -> None:
    """Measure the service on real processes, which each benchmark starts and stops."""


@main.command("ingest")
@_seconds
@_rounds
def measure_ingest(seconds: float, rounds: int) -> None:
    """Authenticated plays against a bare route."""
    _report(ingest.against_bare_route(seconds, rounds))


@main.command("stored")
@_seconds
@_rounds
@click.option("--plays", default=1_000_000, show_default=True, help="Each takes 3 kB of disk.")
def measure_stored(seconds: float, rounds: int, plays: int) -> None:
    """Ingest into a full database against an empty one."""
    _report(ingest.with_plays_stored(seconds, rounds, plays))


@main.command("read")
@_seconds
@_rounds
def measure_reading(seconds: float, rounds: int) -> None:
    """An unchanged consensus against a static file."""
    _report(reading.against_static_file(seconds, rounds))


@main.command("fresh")
@click.option("--plays", default=15, show_default=True, help="How many are timed.")
def measure_freshness(plays: int) -> None:
    """From a play to the new version, at the paper's size."""
    _report(freshness.play_to_version(plays))


@main.command("workers")
@click.option("--videos", "video_count", default=60, show_default=True)
@click.option("--rounds", default=3, show_default=True, help="Turns for each side.")
def measure_workers(video_count: int, rounds: int) -> None:
    """Two workers against one, over many videos."""
    _report(sharing.two_workers_against_one(video_count, rounds))


@main.command("processes")
@_seconds
@_rounds
def measure_processes(seconds: float, rounds: int) -> None:
    """Ingest by two API processes against one."""
    _report(sharing.two_api_processes_against_one(seconds, rounds))


@main.command("game")
@click.option("--plays", default=600, show_default=True, help="Rounds of the game to play.")
def measure_game(plays: int) -> None:
    """The CPU that a whole round of the game costs each part of the service."""
    _report(game.cost_of_a_round(plays))


@main.command("videos")
@_rounds
def measure_videos(rounds: int) -> None:
    """An assignment among 200 videos, half of them fully leased, against one video."""
    _report(videos.many_against_one(rounds))


@main.command("flood")
def measure_flood() -> None:
    """The memory that one guest's longest plays take, and how long they hold up others."""
    _report(flood.longest_plays())


main()
