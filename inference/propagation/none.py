"""No propagation: every window starts from a flat prior."""

from dataclasses import dataclass

from ..solver.posterior import Gaussian


@dataclass(frozen=True)
class Forget:
    """Gives each window's maximum-likelihood estimate: unbiased and noisy."""

    def diffusion(self, posterior: Gaussian) -> None:
        return None
