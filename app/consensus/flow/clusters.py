"""Groups the clicks of each step by average linkage on their chances of being on one ant."""

import numpy as np

from app.consensus.flow.arrays import Mask, best_row, components, total
from app.consensus.flow.pairs import Pairs
from app.consensus.model import Floats, Ints


def cluster_clicks(pairs: Pairs, kept: Mask) -> Ints:
    """A label for each kept click."""
    usable = kept[pairs.one] & kept[pairs.other]
    one, other, same = pairs.one[usable], pairs.other[usable], pairs.same[usable]
    likely = same > 0.5
    group = components(one[likely], other[likely], len(kept))
    size = np.bincount(group)
    # Nearly every group is unanimous, which leaves little for the slow part.
    unanimous = np.bincount(group[one[likely]], minlength=len(size)) == size * (size - 1) // 2
    disputed = ~unanimous[group]
    inside = disputed[one] & (group[one] == group[other])
    number = np.cumsum(disputed) - 1
    labels = _average_linkage(
        number[one[inside]], number[other[inside]], same[inside], int(disputed.sum())
    )
    group[disputed] = len(size) + labels
    return group[pairs.stand_in[kept]]


def _average_linkage(one: Ints, other: Ints, same: Floats, items: int) -> Ints:
    """Merge, in rounds, all clusters that are each other's best match. Absent pairs count 0."""
    label = np.arange(items)
    while len(one):
        size = np.bincount(label, minlength=items)
        score = same / (size[one] * size[other])
        best = best_row(np.column_stack([one, other]).ravel(), np.repeat(score, 2), items) // 2
        rows = np.arange(len(one))
        merging = (best[one] == rows) & (best[other] == rows) & (score > 0.5)
        if not merging.any():
            break
        target = np.arange(items)
        target[other[merging]] = one[merging]
        label, one, other = target[label], target[one], target[other]
        apart = one != other
        key = np.minimum(one, other)[apart] * items + np.maximum(one, other)[apart]
        key, row = np.unique(key, return_inverse=True)
        one, other = np.divmod(key, items)
        same = total(row, same[apart], len(key))
    return label
