"""No propagation. Every window starts from a flat prior.

It gives each window's maximum-likelihood estimate, which is unbiased and noisy.
"""

from ...model.settings import Settings
from ...observe.phases.posterior import Gaussian

DIFFUSES = False


def diffusion(posterior: Gaussian, settings: Settings) -> None:
    return None
