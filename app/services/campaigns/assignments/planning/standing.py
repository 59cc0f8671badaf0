"""Which players the consensus has found reliable, and which it does not believe."""

from collections.abc import Mapping
from statistics import median
from typing import NamedTuple

from app.consensus.model import PlayerReport

_GOOD, _POOR = 0.85, 0.4  # quality
_WIDEST_SCATTER = 1.1  # times the median player's


class PlayerTrust(NamedTuple):
    """Players' ids. Newcomers and middling players are in neither set."""

    reliable: frozenset[int]
    distrusted: frozenset[int]


def rank_players(reports: Mapping[str, PlayerReport]) -> PlayerTrust:
    """Slips are too rare to tell good players apart, so the scatter of their clicks counts too."""
    scatter = {
        int(player): report.scatter
        for player, report in reports.items()
        if report.scatter is not None and report.quality >= _GOOD
    }
    widest = _WIDEST_SCATTER * median(scatter.values()) if scatter else 0
    return PlayerTrust(
        frozenset(player for player, pixels in scatter.items() if pixels <= widest),
        frozenset(int(player) for player, report in reports.items() if report.quality < _POOR),
    )
