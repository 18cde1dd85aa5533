"""The rule of the MODA toolbox: Σ_prior = Σ_post + (pw·window)² · diag(Σ_post)."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..solver.posterior import Gaussian


@dataclass(frozen=True)
class Covariance:
    """Lets each coefficient move by a multiple of its uncertainty. Tends to ``none`` as pw·window grows."""

    pw: float
    window: float

    def diffusion(self, posterior: Gaussian) -> Floats:
        return np.diag((self.pw * self.window) ** 2 * posterior.covariance.diagonal())
