"""From a protophase, which depends on what was measured, to a phase that grows evenly (the paper's Eq. B6).

    φ = θ + Σ_{n≠0} S_n / (in) · (exp(inθ) − 1),   S_n = ⟨exp(−inθ)⟩ over time

It converges to the phase whose distribution over time is uniform, and keeps θ at each multiple of 2π.
"""

import numpy as np

from ...common.arrays import Floats
from ..model.compiled import kernel, sincos
from .gaps import runs

HARMONICS = 8


def true_phase(protophase: Floats, trusted: np.ndarray, harmonics: int = HARMONICS) -> Floats:
    """``trusted`` marks the samples that S_n is averaged over."""
    # The taper keeps a part cycle at the end of a stretch from passing for unevenness.
    weights = np.zeros(len(protophase))
    for start, stop in runs(trusted):
        if abs(protophase[stop - 1] - protophase[start]) > 10 * np.pi:
            weights[start:stop] = np.hanning(stop - start)
    return _transform(protophase, weights / weights.sum(), harmonics) if weights.any() else protophase


@kernel
def _transform(theta: Floats, weights: Floats, harmonics: int) -> Floats:
    phi = theta.copy()
    for n in range(1, harmonics + 1):
        real = imaginary = 0.0
        for t in range(len(theta)):
            sin, cos = sincos(n * theta[t])
            real += weights[t] * cos
            imaginary -= weights[t] * sin
        for t in range(len(theta)):
            sin, cos = sincos(n * theta[t])
            phi[t] += 2 / n * (real * sin + imaginary * (cos - 1))
    return phi
