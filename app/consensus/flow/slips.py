"""What it costs, as a negative log chance, to say that followers changed ant."""

import numpy as np
from scipy.special import betaln

from app.consensus.flow.parameters import SLIPS
from app.consensus.model import Floats


def slip_cost(
    slipped: Floats, followers: Floats, rate: Floats | float = SLIPS.at_encounter
) -> Floats:
    """The cost for `slipped` of an ant's `followers` to take one wrong turn, against none.

    It is beta-binomial, so one spot that misleads five players is likelier than two spots that
    mislead one each.
    """
    stay = SLIPS.shape / rate - SLIPS.shape + followers
    return np.asarray(betaln(SLIPS.shape, stay) - betaln(SLIPS.shape + slipped, stay - slipped))
