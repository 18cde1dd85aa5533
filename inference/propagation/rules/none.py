"""No propagation. Every window starts from a flat prior.

It gives each window's maximum-likelihood estimate, which is unbiased and noisy.
"""

from ...settings import Settings
from ...solver.posterior import Gaussian

DIFFUSES = False


def diffusion(posterior: Gaussian, settings: Settings) -> None:
    return None
