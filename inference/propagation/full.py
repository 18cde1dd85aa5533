"""Full propagation: Σ_prior = Σ_post."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..solver.posterior import Gaussian


@dataclass(frozen=True)
class Full:
    """Converges to the fit of the whole record: best for constant parameters, blind to change."""

    def diffusion(self, posterior: Gaussian) -> Floats:
        return np.zeros_like(posterior.covariance)
