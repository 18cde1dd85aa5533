"""Array types of the package."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.intp]


def median(values: Floats) -> float:
    """Of a short row with no NaN, for which NumPy's own spends most of its time in checks."""
    ordered, count = np.sort(values), len(values)
    return float(ordered[(count - 1) // 2] + ordered[count // 2]) / 2 if count else np.nan


def matrix_power(symmetric: Floats, power: float) -> Floats:
    """Of a covariance, or of each in a stack. The result is symmetric, and so has no arbitrary signs."""
    values, axes = np.linalg.eigh(symmetric)
    least = 1e-15 * values[..., -1:] + 1e-300 if power < 0 else 0
    return (axes * np.maximum(values, least)[..., None, :] ** power) @ axes.swapaxes(-1, -2)


def or_zero(values: Floats) -> Floats:
    """It is several times faster than NumPy's nan_to_num."""
    return np.where(np.isfinite(values), values, 0.0)
