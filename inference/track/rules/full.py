"""Full propagation, which takes the parameters to be constant.

Σ_prior = Σ_post converges to the fit of the whole record: best for constant parameters, and blind to change.
"""

import numpy as np

from ....common.arrays import Floats
from ...model.settings import Settings
from ...observe.phases.posterior import Gaussian

DIFFUSES = False


def diffusion(posterior: Gaussian, settings: Settings) -> Floats:
    return np.zeros_like(posterior.covariance)
