"""Simulated players of Count the Ants."""

from dataclasses import dataclass

import numpy as np

from app.consensus.model import Floats


@dataclass(frozen=True)
class CountingPlayer:
    """Shares are of the ants. `scatter` is the click error per axis, in ant lengths."""

    missed: float = 0.1
    stray: float = 0.05
    doubled: float = 0.05
    scatter: float = 0.07

    def count(
        self, ants: Floats, size: tuple[int, int], ant_length: float, random: np.random.Generator
    ) -> Floats:
        """(n, 2) clicks, with heavy-tailed errors."""
        found = ants[random.random(len(ants)) >= self.missed]
        clicks = found + random.standard_t(5, found.shape) * self.scatter * ant_length
        again = clicks[random.random(len(clicks)) < self.doubled]
        again += random.normal(0, self.scatter * ant_length / 2, again.shape)
        strays = random.random((random.poisson(self.stray * len(ants)), 2)) * size
        mixed: Floats = random.permutation(np.concatenate([clicks, again, strays])).clip(0, size)
        return mixed
