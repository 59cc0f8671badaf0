"""What it costs, as a negative log chance, to say that followers changed ant."""

import numpy as np
from scipy.special import betaln

from app.consensus.model import Floats

# Mistakes belong to the spot: each has its own chance of misleading, drawn from a beta
# distribution. So one spot that fools five players is likelier than two spots that fool one.
_SHAPE = 0.3
_AT_ENCOUNTER = 0.045
OUT_OF_VIEW = 0.06


def slip_cost(slipped: Floats, followers: Floats, rate: Floats | float = _AT_ENCOUNTER) -> Floats:
    """For `slipped` of an ant's `followers` to take one wrong turn, against none doing so."""
    stay = _SHAPE / rate - _SHAPE + followers
    return np.asarray(betaln(_SHAPE, stay) - betaln(_SHAPE + slipped, stay - slipped))
