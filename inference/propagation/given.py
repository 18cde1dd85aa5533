"""A diffusion matrix of the user's own: Σ_prior = Σ_post + Σ_diff."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats
from ..checks import InputError, real_array
from ..solver.posterior import Gaussian
from .rule import Rule


@dataclass(frozen=True)
class Given:
    """The Kalman filter of coefficients that follow a random walk with covariance ``matrix`` a step."""

    matrix: Floats

    def __call__(self, posterior: Gaussian) -> Floats:
        return self.matrix


def given(diffusion: Any, parts: list[slice]) -> list[Rule]:
    """Check a matrix, or a vector of variances, and cut it into the parts that are solved together."""
    count = parts[-1].stop
    matrix = real_array("diffusion", diffusion)
    if matrix.shape not in ((count,), (count, count)):
        raise InputError(
            f"diffusion must have shape ({count},) or ({count}, {count}), one row for each coefficient in "
            f"the order of the coefficients table, not {matrix.shape}"
        )
    if not np.isfinite(matrix).all():
        raise InputError("diffusion has missing or infinite values")
    blocks = [np.diag(matrix[part]) if matrix.ndim == 1 else matrix[part, part] for part in parts]
    if sum(map(np.count_nonzero, blocks)) < np.count_nonzero(matrix):
        raise InputError("this diffusion matrix ties equations together, which needs solver 'joint'")
    rounding = 1e-9 * np.abs(matrix).max()
    if any((np.abs(own - own.T) > rounding).any() or (np.linalg.eigvalsh(own) < -rounding).any() for own in blocks):
        raise InputError("diffusion must be a covariance matrix: symmetric, with no negative variance")
    return [Given((block + block.T) / 2) for block in blocks]
