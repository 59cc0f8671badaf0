"""The discrete Fréchet distance, and the walk that achieves it. Compiled, as it is all loops."""

import numpy as np

from app.compiling import compiled
from app.consensus.model import Floats


@compiled
def squared_leash(one: Floats, other: Floats) -> float:
    """The square of the shortest leash with which both curves can be walked, never going back."""
    row = np.empty(len(other))
    row[:] = np.inf
    for i in range(len(one)):
        diagonal, left = (0.0 if i == 0 else np.inf), np.inf
        for j in range(len(other)):
            gap = (one[i, 0] - other[j, 0]) ** 2 + (one[i, 1] - other[j, 1]) ** 2
            left = max(gap, min(diagonal, row[j], left))
            diagonal, row[j] = row[j], left
    return row[-1]  # type: ignore[no-any-return]


@compiled
def leash_midpoints(one: Floats, other: Floats) -> Floats:
    """Many walks need no longer a leash. This follows the one that lets out the least in all."""
    limit = squared_leash(one, other) * (1 + 1e-9)
    total = np.empty((len(one) + 1, len(other) + 1))
    total[:] = np.inf
    total[0, 0] = 0
    for i in range(len(one)):
        for j in range(len(other)):
            gap = (one[i, 0] - other[j, 0]) ** 2 + (one[i, 1] - other[j, 1]) ** 2
            if gap <= limit:
                total[i + 1, j + 1] = gap + min(total[i, j], total[i, j + 1], total[i + 1, j])
    middle = np.empty((len(one) + len(other), 2))
    i, j, filled = len(one), len(other), len(middle)
    while i > 0 and j > 0:
        filled -= 1
        middle[filled, 0] = (one[i - 1, 0] + other[j - 1, 0]) / 2
        middle[filled, 1] = (one[i - 1, 1] + other[j - 1, 1]) / 2
        both, only_one, only_other = total[i - 1, j - 1], total[i - 1, j], total[i, j - 1]
        if both <= min(only_one, only_other):
            i, j = i - 1, j - 1
        elif only_one <= only_other:
            i -= 1
        else:
            j -= 1
    return middle[filled:]
