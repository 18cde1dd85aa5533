"""What every propagation rule is."""

from typing import Protocol

from ..arrays import Floats
from ..solver.posterior import Gaussian


class Rule(Protocol):
    def diffusion(self, posterior: Gaussian) -> Floats | None:
        """Σ_diff, which is added to the posterior covariance to give the next prior. None forgets all."""
        ...
