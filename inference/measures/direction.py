"""The directionality index (the paper's Eq. 10): +1 when only a drives b, −1 when only b drives a.

Its interval combines the two strengths' intervals as independent, by the method of variance estimates
recovery: the limit is the ratio R at which the interval of ε_ab − R·ε_ba touches zero.
"""

import numpy as np

from ..arrays import Floats
from .strength import Strength


def direction(forward: Strength, backward: Strength) -> tuple[Floats, Floats, Floats]:
    """The index with its lower and upper 95% limit."""
    with np.errstate(invalid="ignore"):
        index = (forward.norm - backward.norm) / (forward.norm + backward.norm)
    return index, _lower_limit(forward, backward), -_lower_limit(backward, forward)


def _lower_limit(a: Strength, b: Strength) -> Floats:
    # The smaller root of (a − R b)² = (a − a.low)² + R² (b.high − b)², as R = top / bottom.
    top = a.low * (2 * a.centre - a.low)
    product = a.centre * b.centre
    bottom = product + np.sqrt(np.maximum(product**2 - top * b.high * (2 * b.centre - b.high), 0))
    with np.errstate(invalid="ignore"):
        return np.where(top == 0, -1.0, (top - bottom) / (top + bottom))
