"""What the counts of a video add up to, and whether more are needed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from app.consensus.model import Floats, Ints
from app.services.campaigns.counting.chances import chances
from app.services.campaigns.counting.spots import group_clicks, support

_AGREEING = 0.6
_VANDAL_BELOW = 0.55  # of the best player's agreement
_TOLERATED_ERRORS, _TOLERATED_SHARE = 0.3, 0.005
_MOST_COUNTS = 5  # beyond the quota, doubt keeps counting open until this many agree


@dataclass(frozen=True, eq=False)
class CountResult:
    """`positions`, `support` and `chance` (of being an ant) are by spot, `agreement` by count."""

    positions: Floats
    support: Ints
    chance: Floats
    agreement: Floats

    @property
    def ants(self) -> Floats:
        return self.positions[self.chance > 0.5]

    def counts_needed(self, quota: int) -> int:
        """The fewest that may settle the list. 0 if enough players agree."""
        agreeing = int((self.agreement >= _AGREEING).sum())
        errors = np.minimum(self.chance, 1 - self.chance).sum()
        is_sure = errors <= max(_TOLERATED_ERRORS, _TOLERATED_SHARE * len(self.ants))
        is_settled = len(self.ants) and (is_sure or agreeing >= _MOST_COUNTS)
        return max(quota - agreeing, 0 if is_settled else 1)


def tally(counts: Sequence[Floats], size: tuple[int, int], ant_length: float) -> CountResult:
    """`counts` holds each player's (n, 2) clicks, in pixels."""
    everyones = _tally(counts, size, ant_length)
    is_kept = everyones.agreement >= _VANDAL_BELOW * everyones.agreement.max(initial=0)
    if is_kept.all() or is_kept.sum() < 2:
        return everyones
    # A vandal's click near an ant would still pull its spot aside.
    honest = _tally(list(compress(counts, is_kept)), size, ant_length)
    agreement = everyones.agreement.copy()
    agreement[is_kept] = honest.agreement
    return replace(honest, agreement=agreement)


def _tally(counts: Sequence[Floats], size: tuple[int, int], ant_length: float) -> CountResult:
    spots = group_clicks([clicks / ant_length for clicks in counts])
    if not len(spots):
        return CountResult(
            np.empty((0, 2)), np.empty(0, np.int64), np.empty(0), np.zeros(len(counts))
        )
    middles = (np.nanmean(spots, axis=1) + np.nanmedian(spots, axis=1)) / 2
    area = max(size[0] * size[1] / ant_length**2, 1)
    chance = chances(spots, middles, area) if len(counts) > 1 else np.ones(len(spots))
    clicked, is_ant = np.isfinite(spots[..., 0]), chance > 0.5
    agreement = 2 * clicked[is_ant].sum(axis=0) / np.maximum(clicked.sum(axis=0) + is_ant.sum(), 1)
    order = np.lexsort(middles.T[::-1])
    return CountResult(middles[order] * ant_length, support(spots)[order], chance[order], agreement)
