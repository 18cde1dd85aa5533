"""The gains of one equation by instrumental variables, and the tests of whether they can be trusted."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from ....common.arrays import Floats, Integers
from .equations import Equation

STRONG = 8.0
"""The least F statistic with which an instrument must foretell its deviation."""
MISFIT_LEVEL, MISFIT_SIZE = 0.001, 0.15
"""The noise is foretold by earlier steps if that is so significant, and the correlation is this large."""
QUIET = 0.02
"""Steps that vary by less than this share of the others, as those of a drive do, can foretell nothing."""
SMOOTHED_LINES = 9
PIECE = 4
"""The length of a piece, over that of the stretch with which a step shares its data."""
LEAST_DEVIATION = 1e-6
"""Of the root mean square of the pulls. Less is rounding."""


@dataclass(frozen=True)
class GainEstimate:
    """In 1/s, with NaN for a gain that the data do not fix. ``freedom`` is that of its t distribution."""

    gains: Floats
    errors: Floats
    freedom: float
    noise: Floats
    variance: Floats
    """Of the sums of the noise times each instrument."""


def estimate(equation: Equation) -> GainEstimate | None:
    """None if there are too few data, or no deviations."""
    Z, X = equation.instruments, equation.pulls
    count, size = int(np.count_nonzero(equation.steps)), Z.shape[1]
    cross = Z.T @ X
    if (
        count < equation.overlap * (4 + 2 * size)
        or X.std(axis=0).min() < LEAST_DEVIATION * Z.std()
        or Z.std() < LEAST_DEVIATION
    ):
        return None
    if np.linalg.cond(cross) > 1e10:
        return None
    inverse = np.linalg.inv(cross)
    gains = inverse @ (Z.T @ equation.steps)
    noise = equation.steps - X @ gains
    variance = _variance(Z, noise, count)
    # What the instruments foretell of each deviation beyond the others, against what chance would.
    alone = Z @ inverse.T
    unique = X @ np.linalg.pinv(X.T @ X)
    unique /= (unique**2).sum(axis=0)
    left = unique - alone * ((alone * unique).sum(axis=0) / (alone**2).sum(axis=0))
    chance = (_power(alone) * _power(left)).sum(axis=0) / count
    known = np.where(STRONG * chance < 1, 1, np.nan)
    by_spectrum, freedom = np.abs((inverse @ variance @ inverse.T).diagonal()), _freedom(alone, noise)
    shifts = _jackknife(equation, alone, noise) ** 2
    errors = np.sqrt(np.maximum(by_spectrum, shifts.sum(axis=0)))
    # The squares of Gaussian shifts have three times the mean square that even ones would.
    pieces = 3 * float((shifts.sum(axis=0) ** 2 / ((shifts**2).sum(axis=0) + 1e-300)).min())
    freedom = max(min(freedom, pieces, int(np.count_nonzero(shifts[:, 0])) - 1), 1)
    return GainEstimate(gains * known, errors * known, freedom, noise, variance)


def _jackknife(equation: Equation, weights: Floats, noise: Floats) -> Floats:
    """How far each gain moves when one short piece is left out. So one jump or one bout cannot make a gain."""
    starts = np.arange(0, len(noise), round(PIECE * equation.overlap))
    shares = np.add.reduceat(weights * equation.pulls, starts)
    return np.add.reduceat(weights * noise[:, None], starts) / np.maximum(1 - shares, 0.1)


def misfits(equation: Equation, fit: GainEstimate) -> bool:
    """Whether earlier steps foretell the noise, as they do if the phases were filtered or one sensor lags."""
    Z, X, W, count = equation.instruments, equation.pulls, equation.checks, int(np.count_nonzero(equation.steps))
    W = W[:, W.std(axis=0) >= QUIET * W.std(axis=0).max()]
    W = W - Z @ np.linalg.solve(X.T @ Z, X.T @ W)
    sums, variance = W.T @ fit.noise, _variance(W, fit.noise, count)
    scale = np.sqrt(variance.diagonal()) + 1e-100
    statistic = (
        (sums / scale) @ np.linalg.pinv(variance / np.outer(scale, scale), 1e-3, hermitian=True) @ (sums / scale)
    )
    is_large = statistic - len(sums) > MISFIT_SIZE**2 * count / equation.overlap
    return bool(is_large and chdtrc(len(sums), statistic) < MISFIT_LEVEL)


def changes(equation: Equation, fit: GainEstimate, edges: Integers) -> Floats:
    """At each of these samples, the χ² with one degree of freedom for a step in the gain that changes most."""
    Z, rows = equation.instruments, np.clip(np.searchsorted(equation.samples, edges), 1, len(equation.samples)) - 1
    sums = np.cumsum(Z * fit.noise[:, None], axis=0)[rows]
    spread, pulled = (np.cumsum(products, axis=0) for products in ((Z * fit.noise[:, None]) ** 2, Z * equation.pulls))
    before, share = spread[rows] / spread[-1], pulled[rows] / pulled[-1]
    variance = fit.variance.diagonal() * (before * (1 - share) ** 2 + (1 - before) * share**2)
    return (sums**2 / (variance + 1e-300)).max(axis=1)


def _spectra(columns: Floats) -> np.ndarray:
    from scipy.fft import next_fast_len, rfft  # Slow to import.

    size = next_fast_len(len(columns), real=True) or len(columns)
    return np.asarray(rfft(columns, size, axis=0)) * np.sqrt(2 / size)


def _power(columns: Floats) -> Floats:
    """Scaled so that the product of two, summed, is the sum over all lags of the products of their autocovariances."""
    spectra = _spectra(columns)
    return np.abs(spectra) ** 2 * np.sqrt(len(spectra) - 1)


def _freedom(instruments: Floats, noise: Floats) -> float:
    """Satterthwaite's, of a `_variance`. That is a weighted sum of the noise's lines, each of which has two."""
    parts = _smoothed_power(instruments) * _smoothed_power(noise)[:, None]
    return float((2 * parts.sum(axis=0) ** 2 / (parts**2).sum(axis=0)).min())


def _smoothed_power(columns: Floats) -> Floats:
    from scipy.ndimage import uniform_filter1d  # Slow to import.

    return np.abs(uniform_filter1d(np.abs(_spectra(columns)) ** 2, SMOOTHED_LINES, axis=0))


def _variance(instruments: Floats, noise: Floats, count: int) -> Floats:
    """Of the sums of their products, whatever the spectrum of either.

    That of the noise is smoothed, since its single lines rise and fall with those of the instruments.
    """
    weighted = _spectra(instruments) * np.sqrt(_smoothed_power(noise))[:, None]
    return np.real(weighted.conj().T @ weighted) * (len(weighted) - 1) / count
