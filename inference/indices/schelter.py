"""A test of the mean phase coherence that needs no surrogates (after Schelter et al.).

With no coupling, ψ drifts at a rate ω and diffuses with variance D·t. The mean of exp(iψ) over N samples is then
nearly Gaussian, and the trace of its covariance is

    ⟨R²⟩ = 1/N + 2/N · Σ_s (1 − s/N) exp(−D s h / 2) cos(ω s h)

Putting all of that trace on one axis gives the heaviest tail, R² ~ ⟨R²⟩·χ²₁, so the test errs on the safe side.
"""

import numpy as np
from scipy.special import chdtrc, chdtri

from ..arrays import Floats


def schelter_test(psi: Floats, coherence: float, alpha: float) -> tuple[float, float]:
    """The critical coherence, which may exceed 1, and the p-value. Time is counted in samples."""
    count = len(psi)
    drift = (psi[-1] - psi[0]) / (count - 1)
    # Blocks of √N samples outlast the correlation of filtered increments, and are still many.
    block = max(1, round(np.sqrt(count)))
    diffusion = np.mean((psi[block:] - psi[:-block] - drift * block) ** 2) / block / (1 - block / count)
    lags = np.arange(1, min(count, 60 / (diffusion + 1e-300) + 2))  # Later lags add under exp(−30).
    trace = (1 + 2 * np.sum((1 - lags / count) * np.exp(-diffusion * lags / 2) * np.cos(drift * lags))) / count
    trace = max(trace, 1 / count**2)
    return float(np.sqrt(trace * chdtri(1, alpha))), float(chdtrc(1, coherence**2 / trace))
