"""A diffusion matrix of the user's own: Σ_prior = Σ_post + Σ_diff."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats
from ..checks import InputError, real_array
from ..solver.posterior import Gaussian


@dataclass(frozen=True)
class Given:
    """The Kalman filter of coefficients that follow a random walk with covariance ``matrix`` a step."""

    matrix: Floats

    def diffusion(self, posterior: Gaussian) -> Floats:
        return self.matrix


def given(diffusion: Any, count: int) -> Given:
    """Check a matrix, or a vector of variances, for ``count`` coefficients."""
    matrix = real_array("diffusion", diffusion)
    if matrix.shape not in ((count,), (count, count)):
        raise InputError(
            f"diffusion must have shape ({count},) or ({count}, {count}), one row for each coefficient in "
            f"the order of the coefficients table, not {matrix.shape}"
        )
    if matrix.ndim == 1:
        matrix = np.diag(matrix)
    if not np.isfinite(matrix).all():
        raise InputError("diffusion has missing or infinite values")
    rounding = 1e-9 * np.abs(matrix).max()
    if np.abs(matrix - matrix.T).max() > rounding or np.linalg.eigvalsh(matrix)[0] < -rounding:
        raise InputError("diffusion must be a covariance matrix: symmetric, with no negative variance")
    return Given((matrix + matrix.T) / 2)
