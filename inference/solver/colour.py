"""Uncertainty when the residuals are not white, as those of filtered phases are not.

The posterior assumes white noise. A coefficient's real error depends on the noise power at the frequency
with which its term oscillates. So the means stay as they are, and the covariance becomes the sandwich

    Σ (M + Ξ_prior R_prior Ξ_prior) Σ

where M is the covariance of h·E⁻¹·(residuals)ᵀP under the residuals' measured spectrum, and R_prior is the
prior's real error. For white noise this is Σ again.
"""

import numpy as np

from ..arrays import Floats
from ..model.basis import Basis
from . import kernels
from .posterior import Posterior
from .samples import Samples
from .sums import Sums

BINS = 10
"""Each value of the spectrum averages this many frequencies that the fit left free."""


def residuals(samples: Samples, basis: Basis, mean: Floats) -> Floats:
    """Shape (oscillators, increments), in rad/s."""
    C = np.zeros((basis.size, 2 * len(basis.waves) - 1))
    C[basis.equation, basis.column] = mean
    C[:, 0] -= samples.mean_velocity
    return kernels.residuals(samples.velocity, samples.cos, samples.sin, basis.waves, C)


def is_coloured(left: Floats, terms: int) -> bool:
    """Test the lag-one correlation of the residuals' signs, which heavy tails do not upset."""
    above = left > 0
    pairs = left.shape[1] - 1
    correlation = 1 - 2 * np.count_nonzero(above[:, 1:] != above[:, :-1], axis=1) / pairs
    return bool(np.abs(correlation).max() > max(0.1, 4.5 / np.sqrt(pairs)) + terms / pairs)


def score_covariance(samples: Samples, sums: Sums, basis: Basis, noise: Floats, left: Floats) -> Floats:
    """M, from the residuals ``left``."""
    n = sums.count
    design = np.fft.rfft(kernels.design(samples.cos, samples.sin, basis.waves), norm="ortho")
    weighted = np.fft.rfft(sums.h * np.linalg.solve(noise, left), norm="ortho")
    free = 1 - np.max([_leverage(design[c], sums.G[np.ix_(c, c)]) for c in basis.column_sets], axis=0)
    # Each frequency stands for its negative too, but for zero and the Nyquist frequency.
    twice = np.where(np.isin(2 * np.arange(len(free)), [0, n]), 1.0, 2.0)
    members = [np.flatnonzero(basis.equation == i) for i in range(basis.size)]
    M = np.empty((len(basis.terms),) * 2)
    for i, j in zip(*np.triu_indices(basis.size), strict=True):
        spectrum = twice * _smooth(weighted[i] * weighted[j].conj(), free)
        block = ((design[basis.column[members[i]]].conj() * spectrum) @ design[basis.column[members[j]]].T).real
        M[np.ix_(members[i], members[j])], M[np.ix_(members[j], members[i])] = block, block.T
    return M


def sandwich(posterior: Posterior, M: Floats | None, prior_excess: Floats | None) -> Floats:
    """The real error. M is None for white noise; ``prior_excess`` is R_prior − Σ_prior, or None for zero."""
    Sigma = posterior.covariance
    gain = Sigma @ posterior.prior_concentration
    error = Sigma if M is None else Sigma @ M @ Sigma + gain @ Sigma
    if prior_excess is not None:
        error = error + gain @ prior_excess @ gain.T
    return (error + error.T) / 2


def _leverage(design: np.ndarray, G: Floats) -> Floats:
    """The share of the noise at each frequency that the fit absorbs."""
    return (design.conj() * (np.linalg.pinv(G, 1e-12, hermitian=True) @ design)).real.sum(axis=0)


def _smooth(periodogram: np.ndarray, free: Floats) -> np.ndarray:
    position = np.concatenate([[0], np.cumsum(np.maximum(free, 1e-6))])
    total = np.concatenate([[0], np.cumsum(periodogram)])
    width = min(BINS, position[-1])
    start = np.clip((position[1:] + position[:-1] - width) / 2, 0, position[-1] - width)
    power = np.interp(start + width, position, total) - np.interp(start, position, total)
    # Dividing by two bins fewer allows for the error of the spectrum itself, as Student's t would.
    return power / max(width - 2, width / 4)
