"""MODA's rule, which widens each posterior variance by a factor 1 + (pw · window)².

Σ_prior = Σ_post + (pw·window)² · diag(Σ_post) lets each coefficient move by a multiple of its uncertainty. It tends
to ``none`` as pw·window grows.
"""

import numpy as np

from ....common.arrays import Floats
from ...model.settings import Settings
from ...observe.phases.posterior import Gaussian


def diffusion(posterior: Gaussian, settings: Settings) -> Floats:
    return np.diag((settings.pw * settings.window) ** 2 * posterior.covariance.diagonal())
