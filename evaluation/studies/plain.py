"""The same work in plain NumPy, as the other side of the speed benchmark and of tests."""

from collections.abc import Sequence

import numpy as np

from ...common.arrays import Floats
from ...common.terms import Term, parse_terms
from ...inference import Fit


def map_shifts(terms: Sequence[Term], values: Floats, n: int, m: int, points: int, steps: int) -> Floats:
    """M(ψ) − ψ over its whole period, shape (models, points). ``values`` has shape (models, 2, terms)."""
    waves, is_sine = np.array([term.wave for term in terms]), np.array([term.function == "sin" for term in terms])

    def slope(zeta: float, psi: Floats) -> Floats:
        phases = np.stack([m * zeta + psi / (2 * n), n * zeta - psi / (2 * m)], axis=-1)
        first, second = np.moveaxis(np.cos(phases @ waves.T - is_sine * np.pi / 2) @ values.swapaxes(1, 2), 2, 0)
        return (n * first - m * second) / (first / (2 * m) + second / (2 * n))

    start = np.tile(np.arange(points) * 4 * np.pi * n * m / points, (len(values), 1))
    psi, h = start, 2 * np.pi / steps
    for zeta in np.arange(steps) * h:
        k1 = slope(zeta, psi)
        k2 = slope(zeta + h / 2, psi + h / 2 * k1)
        k3 = slope(zeta + h / 2, psi + h / 2 * k2)
        psi = psi + h / 6 * (k1 + 2 * k2 + 2 * k3 + slope(zeta + h, psi + h * k3))
    return psi - start


def p_sync(fit: Fit, samples: int) -> float:
    """For a pair's first window at 1:1, by a scan of 64 points for a change of sign."""
    covariance = fit.covariance(fit.times[0])
    terms = [parse_terms(term, 2)[0] for term in covariance.loc[fit.oscillators[0]].index]
    mean = fit.coefficients()["mean"].to_numpy()[: len(covariance)]
    draws = np.random.default_rng(0).multivariate_normal(mean, covariance.to_numpy(), samples)
    shifts = map_shifts(terms, draws.reshape(samples, 2, -1), 1, 1, 64, 24)
    return float(np.mean((shifts.min(axis=1) < 0) & (shifts.max(axis=1) > 0)))


def dense_sums(phases: Floats, fs: float, window: float, waves: np.ndarray) -> Floats:
    """G and B of each window through the design matrix, and from them the least-squares constants."""
    constants, length = [], round(window * fs)
    for start in range(0, len(phases) - length + 1, length):
        part = phases[start : start + length]
        angles = (part[1:] + part[:-1]) / 2 @ waves.T
        design = np.column_stack([np.ones(length - 1), np.sin(angles), np.cos(angles)])
        constants.append(np.linalg.solve(design.T @ design, design.T @ (np.diff(part, axis=0) * fs))[0])
    return np.array(constants)
