"""The paper's rule, in which each coefficient may drift by a fraction pw of its size.

Its Sec. II C has Σ_prior = Σ_post + diag((pw·c)²). Unused terms settle at zero, which lowers the error. But any
coefficient that comes near zero freezes there, with an interval that is too narrow.
"""

import numpy as np

from ....common.arrays import Floats
from ...model.settings import Settings
from ...observe.phases.posterior import Gaussian


def diffusion(posterior: Gaussian, settings: Settings) -> Floats:
    return np.diag((settings.pw * posterior.mean) ** 2)
