"""A test of the mean phase coherence that needs no surrogates (after Schelter et al.).

With no coupling, ψ drifts at a rate ω and diffuses with variance D·t. Over many turns of ψ, the mean of exp(iψ) over
N samples is nearly Gaussian, and the trace of its covariance is

    ⟨R²⟩ = 1/N + 2/N · Σ_s (1 − s/N) exp(−D s h / 2) cos(ω s h)

Putting all of that trace on one axis gives the heaviest tail, R² ~ ⟨R²⟩·χ²₁, so the test errs on the safe side. Over
few turns that tail reaches beyond R = 1 and could never be met, so R is set against Brownian paths with the same ends.

Locking stops ψ from diffusing, but not the phases. So D is taken from each phase on its own, unless ψ shows more.
"""

from functools import cache

import numpy as np
from scipy.special import chdtrc, chdtri

from ...common.arrays import Floats
from ..model.compiled import kernel, sincos
from ..surrogates import rank_test
from ..surrogates.diffusion import cycle_samples, own_diffusion, spread, wanders

PATHS, STEPS = 999, 128
FEW = 30.0
"""Paths are used while ψ drifts by less than this many radians, and its variance grows by less than this many rad²."""


def schelter_test(a: Floats, b: Floats, coherence: float, alpha: float, n: int, m: int) -> tuple[float, float]:
    """For unwrapped phases at n:m: the critical coherence and the p-value. Time is counted in samples."""
    psi, count = n * a - m * b, len(a)
    drift = (psi[-1] - psi[0]) / (count - 1)
    # Blocks of about √N samples outlast the correlation of filtered increments. Whole cycles hide an uneven pace, and
    # taking off the first hides measurement noise.
    turn = int(np.clip(round(m * cycle_samples(a)), 1, count // 8))
    block = max(round(np.sqrt(count) / turn), 2) * turn
    of_psi = (spread(psi, block) - spread(psi, turn)) / (block - turn)
    diffusion = max(of_psi, n**2 * own_diffusion(a) + m**2 * own_diffusion(b))
    # A rate that wanders makes ψ linger where it turns round, which only a diffusion over long times accounts for.
    slow = [max(spread(psi, count // 4) / (count // 4), diffusion)] if wanders(a) or wanders(b) else []
    tests = [_test(coherence, drift, intensity, count, alpha) for intensity in (diffusion, *slow)]
    return max(threshold for threshold, _ in tests), max(p_value for _, p_value in tests)


def _test(coherence: float, drift: float, diffusion: float, count: int, alpha: float) -> tuple[float, float]:
    if max(abs(drift), diffusion) * count < FEW and alpha > 2 / PATHS:
        null = _coherences(_bridges(), drift * count, np.sqrt(diffusion * count))
        return rank_test(coherence, null, alpha)
    lags = np.arange(1, min(count, 60 / (diffusion + 1e-300) + 2))  # Later lags add under exp(−30).
    trace = (1 + 2 * np.sum((1 - lags / count) * np.exp(-diffusion * lags / 2) * np.cos(drift * lags))) / count
    trace = max(trace, 1 / count**2)
    return float(np.sqrt(trace * chdtri(1, alpha))), float(chdtrc(1, coherence**2 / trace))


@cache
def _bridges() -> Floats:
    """Brownian paths of unit diffusion over unit time that end where they began."""
    steps = np.random.default_rng(0).normal(scale=STEPS**-0.5, size=(PATHS, STEPS))
    return np.cumsum(steps - steps.mean(axis=1, keepdims=True), axis=1)


@kernel
def _coherences(bridges: Floats, turned: float, size: float) -> Floats:
    by_path, steps = np.empty(len(bridges)), bridges.shape[1]
    for path in range(len(bridges)):
        x = y = 0.0
        for t in range(steps):
            sin, cos = sincos(turned * t / steps + size * bridges[path, t])
            x += cos
            y += sin
        by_path[path] = np.sqrt(x * x + y * y) / steps
    return by_path
