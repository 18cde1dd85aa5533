"""Uncertainty when the residuals are not white, as those of filtered phases are not.

The posterior assumes white noise. A coefficient's real error depends on the noise power at the frequency
with which its term oscillates. So the means stay as they are, and the covariance becomes the sandwich

    Σ (M + Ξ_prior R_prior Ξ_prior) Σ

where M is the covariance of h·E⁻¹·(residuals)ᵀP under the residuals' measured spectrum, and R_prior is the
prior's real error. For white noise this is Σ again.

The D term is wrong too. It pays for noise that has already moved the phase, and all slow noise Λ has, not only the
E of one sample. This hardly moves most coefficients, but it is the whole restoring force of locked phases, which a
smooth phase difference otherwise does not show. So locking is judged on means with Λ in place of E in that term.
"""

import sys
from dataclasses import replace

import numpy as np
from scipy.fft import next_fast_len

from ....common.arrays import Floats
from ...model.basis import Basis
from ...model.compiled import kernel
from . import kernels
from .posterior import Gaussian, Posterior
from .samples import Samples
from .sums import WindowSums

BINS = 10
"""Each value of the spectrum averages this many frequencies that the fit left free."""
ROUNDS = 2
TESTED = 2048
"""Increments enough to show a correlation of 0.1."""


def residuals(samples: Samples, basis: Basis, mean: Floats, most: int = sys.maxsize) -> Floats:
    """Shape (oscillators, increments), in rad/s."""
    C = np.zeros((basis.size, 2 * len(basis.waves) - 1))
    C[basis.equation, basis.column] = mean
    C[:, 0] -= samples.mean_velocity
    return samples.velocity[:, :most] - C @ kernels.design(samples.cos, samples.sin, basis.waves, 0, most)


def is_coloured(left: Floats, terms: int) -> bool:
    """Test the lag-one correlation of the residuals' signs, which heavy tails do not upset.

    The smallest count for less. Where the noise all but vanishes for part of a cycle, they are the fit's own error.
    """
    sizes, place = np.abs(left), 2 * (left.shape[1] - 1) // 3
    sizes.partition(place)
    return _signs_correlate(left, sizes[:, place] + 1e-150, terms)


@kernel
def _signs_correlate(left: Floats, whole: Floats, terms: int) -> bool:
    """A residual of the size ``whole`` or more has a whole sign."""
    signs = np.empty(left.shape[1])
    for i in range(len(left)):
        power = products = squares = 0.0
        for t in range(len(signs)):
            signs[t] = min(max(left[i, t] / whole[i], -1.0), 1.0)
            power += signs[t] * signs[t]
        for t in range(len(signs) - 1):
            product = signs[t] * signs[t + 1]
            products, squares = products + product, squares + product * product
        if abs(products) > max(0.14 * power, 4.5 * np.sqrt(squares)) + (power + 1e-300) * terms / (len(signs) - 1):
            return True
    return False


def score_covariance(samples: Samples, sums: WindowSums, basis: Basis, noise: Floats, left: Floats) -> Floats:
    """M, from the residuals ``left``."""
    n = sums.count
    padded = next_fast_len(n, real=True) or n
    design = np.fft.rfft(kernels.design(samples.cos, samples.sin, basis.waves, 0, n), padded) / np.sqrt(padded)
    weighted = np.fft.rfft(sums.h * np.linalg.solve(noise, left), padded) / np.sqrt(n)
    free = 1 - padded / n * np.max([_leverage(design[c], sums.G[np.ix_(c, c)]) for c in basis.column_sets], axis=0)
    # Each frequency stands for its negative too, but for zero and the Nyquist frequency.
    twice = np.where(np.isin(2 * np.arange(len(free)), [0, padded]), 1.0, 2.0)
    members = [np.flatnonzero(basis.equation == i) for i in range(basis.size)]
    M = np.empty((len(basis.terms),) * 2)
    for i, j in zip(*np.triu_indices(basis.size), strict=True):
        spectrum = twice * _smooth(weighted[i] * weighted[j].conj(), free)
        block = ((design[basis.column[members[i]]].conj() * spectrum) @ design[basis.column[members[j]]].T).real
        M[np.ix_(members[i], members[j])], M[np.ix_(members[j], members[i])] = block, block.T
    return M


def corrected(
    posterior: Posterior, prior: Gaussian | None, samples: Samples, sums: WindowSums, basis: Basis, left: Floats | None
) -> Posterior:
    """The posterior with its correction. ``left`` are the residuals, or None if they are white."""
    inherited = prior.correction if prior else None
    if left is None and inherited is None:
        return posterior
    Sigma = posterior.covariance
    gain = Sigma @ posterior.prior_concentration
    shift, excess = np.zeros(len(Sigma)), np.zeros_like(Sigma)
    if inherited:
        shift, excess = gain @ inherited.mean, gain @ inherited.covariance @ gain.T
    if left is not None:
        # The noise is judged without the inherited shift, whose misfit would pass for noise and enlarge the next one.
        own = np.zeros(len(Sigma))
        for _ in range(ROUNDS):
            unpaid = np.linalg.solve(posterior.noise, posterior.noise - slow_noise(left, sums.h)) @ sums.D
            own = Sigma @ (sums.h / 2 * unpaid[basis.equation, basis.column])
            left = residuals(samples, basis, posterior.mean + own)
        shift = shift + own
        excess += Sigma @ score_covariance(samples, sums, basis, posterior.noise, left) @ Sigma + gain @ Sigma - Sigma
    return replace(posterior, correction=Gaussian(shift, (excess + excess.T) / 2))


def slow_noise(left: Floats, h: float) -> Floats:
    """Λ, the noise matrix as the window's lowest frequencies show it."""
    lowest = np.fft.rfft(left, next_fast_len(left.shape[1], real=True))[:, 1 : 1 + BINS] / np.sqrt(left.shape[1])
    return h * (lowest @ lowest.conj().T).real / lowest.shape[1]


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
