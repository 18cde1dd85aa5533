"""What is left of structure in the prediction errors, where the model of the signal is not exact.

A test that took them for white and even would misjudge the error of each term, so both are corrected. The corrections
use only the past of each error.
"""

import numpy as np
from scipy.linalg import toeplitz

from ....common.arrays import Floats
from ...model.compiled import kernel

MAX_CYCLES, MIN_LAGS, MAX_LAGS = 2.5, 8, 64
"""How far back the autoregression may reach: so many cycles, but within these numbers of observations."""
BINS, BIN_PRIOR = 12, 60
"""The cycle is cut into bins, whose variances are drawn towards that of all with the weight of so many errors."""


def whitening_filter(errors: Floats, cycle: float) -> Floats:
    """The taps of the autoregression that Hannan and Quinn's criterion prefers. ``cycle`` is in observations."""
    count, errors = int(np.isfinite(errors).sum()), np.nan_to_num(errors)
    most = min(int(np.clip(MAX_CYCLES * cycle, MIN_LAGS, MAX_LAGS)), count // 10)
    products = np.array([errors[lag:] @ errors[: len(errors) - lag] for lag in range(most + 1)])
    if not (most and products[0] > 0):
        return np.ones(1)
    # The diagonal of Cholesky's factor holds what each order leaves of the variance.
    factor = np.linalg.cholesky(np.asarray(toeplitz(products / products[0])) + 1e-12 * np.eye(most + 1))
    lags = int(np.argmin(count * np.log(factor.diagonal()) + np.log(np.log(count)) * np.arange(most + 1)))
    return np.linalg.inv(factor[: lags + 1, : lags + 1])[-1, ::-1].copy() if lags else np.ones(1)


@kernel
def whitened(rows: Floats, taps: Floats) -> Floats:
    """Each column through the filter. The first len(taps) − 1 rows are its memory, and give no output."""
    filtered, width = np.zeros((len(rows) - len(taps) + 1, rows.shape[1])), rows.shape[1]
    source, target = rows.ravel(), filtered.ravel()
    for start in range(0, len(target), 1024):
        part = target[start : start + 1024]
        for lag in range(len(taps)):
            tap, earlier = taps[lag], source[start + (len(taps) - 1 - lag) * width :]
            for k in range(len(part)):
                part[k] += tap * earlier[k]
    return filtered


def uneven_variance(errors: Floats, phases: Floats) -> Floats:
    """The variance of the errors at each one's place in the cycle, over that of all."""
    known = np.isfinite(errors)
    bins = (np.nan_to_num(phases) * BINS / (2 * np.pi) % BINS).astype(np.intp) % BINS
    squares = np.minimum(errors[known] ** 2, 25)
    squares = squares / (squares.mean() + 1e-300) if len(squares) else squares
    totals, counts = np.bincount(bins[known], squares, BINS), np.bincount(bins[known], minlength=BINS)
    return ((totals + BIN_PRIOR) / (counts + BIN_PRIOR))[bins]


def dispersion(scores: Floats, variances: Floats) -> float:
    """How many times more the terms' scores scatter than their ``variances`` say, if more. Both are (cells, terms).

    It is measured from each cell to the next, so that a coupling, even a changing one, adds next to nothing.
    """
    expected = variances[1:] + variances[:-1]
    usable = (np.minimum(variances[1:], variances[:-1]) > 0.2 * np.median(variances, axis=0)) & (expected > 0)
    if not usable.any():
        return 1.0
    ratios = np.minimum(np.diff(scores, axis=0)[usable] ** 2 / expected[usable], 25)
    return max(1.0, float(ratios.mean() - np.sqrt(1 / len(ratios))))
