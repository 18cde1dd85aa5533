"""One window from samples to a flagged result."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..flags import Flag
from ..model.basis import Basis
from . import colour
from .linear import invert
from .posterior import Gaussian, Posterior, solve
from .samples import Samples
from .sums import Recipe, Sums, window_sums

MAX_COLLINEARITY = 10.0
"""Above this, some coefficient's variance is ten times what evenly spread phases would give."""
SINGULAR = 1e10
MAX_STEP_VARIANCE = 0.1
"""In rad². The midpoint likelihood is exact only as E·h goes to zero."""


@dataclass(frozen=True)
class WindowResult:
    """What is reported of a window. Whatever the data do not give is NaN.

    ``dynamics`` is the mean that locking is judged on, which differs from ``mean`` under coloured noise.
    ``anchor`` is one observed state.
    """

    mean: Floats
    covariance: Floats
    noise: Floats
    mean_velocity: Floats
    collinearity: float
    flags: Flag
    dynamics: Floats
    anchor: Floats


def no_result(basis: Basis, flags: Flag, sums: Sums | None = None, collinearity: float = np.nan) -> WindowResult:
    count, size = len(basis.terms), basis.size
    mean, covariance, noise = (np.full(shape, np.nan) for shape in (count, (count, count), (size, size)))
    velocity = sums.mean_velocity if sums else np.full(size, np.nan)
    return WindowResult(mean, covariance, noise, velocity, collinearity, flags, mean, np.full(size, np.nan))


def infer_window(
    samples: Samples, basis: Basis, recipe: Recipe, prior: Gaussian | None
) -> tuple[WindowResult, Posterior | None]:
    """The result to report, and the posterior to propagate."""
    sums = window_sums(samples, recipe)
    collinearity = _collinearity(sums, basis)
    flags = _sampling_flags(sums, basis)
    if collinearity > MAX_COLLINEARITY:
        flags |= Flag.UNIDENTIFIABLE
    posterior = solve(sums, basis, prior, collinearity > SINGULAR)
    if posterior is None:
        return no_result(basis, flags | Flag.FAILED, sums, collinearity), None

    covariance = posterior.covariance
    step_variance = posterior.noise.diagonal() * sums.h
    if step_variance.max() > MAX_STEP_VARIANCE:
        flags |= Flag.UNDERSAMPLED
    # What is left of noiseless phases is discretisation error, which a test would take for signal.
    if (step_variance <= 1e-8 * sums.h**2 * sums.mean_square + 1e-28).any():
        flags |= Flag.NOISELESS
        covariance = np.full_like(covariance, np.nan)
    else:
        left = colour.residuals(samples, basis, posterior.mean)
        coloured = colour.is_coloured(left, basis.longest)
        flags |= Flag.CORRELATED_RESIDUALS if coloured else Flag(0)
        posterior = colour.corrected(posterior, prior, samples, sums, basis, left if coloured else None)
        if posterior.correction:
            covariance = covariance + posterior.correction.covariance
    dynamics = posterior.mean + (posterior.correction.mean if posterior.correction else 0)
    result = WindowResult(
        posterior.mean, covariance, posterior.noise, sums.mean_velocity, collinearity, flags, dynamics, samples.anchor
    )
    return result, posterior


def _collinearity(sums: Sums, basis: Basis) -> float:
    """The largest variance inflation factor of any term: 1 when the phases fill the torus evenly."""
    worst = 0.0
    for columns in basis.column_sets:
        inverse = invert(sums.G.take(columns, 0).take(columns, 1))
        if inverse is None:
            return np.inf
        worst = max(worst, float((inverse.diagonal() * np.where(columns, 0.5, 1.0)).max()) * sums.count)
    return worst


def _sampling_flags(sums: Sums, basis: Basis) -> Flag:
    flags = Flag(0)
    cycles = sums.mean_velocity * sums.h * sums.count / (2 * np.pi)
    if np.abs(cycles).min() < 2 or sums.count < 10 * basis.longest:
        flags |= Flag.SHORT
    if np.abs(basis.waves @ sums.mean_velocity).max() * sums.h > np.pi:
        flags |= Flag.UNDERSAMPLED
    if cycles.min() <= -2:
        flags |= Flag.BACKWARD
    return flags
