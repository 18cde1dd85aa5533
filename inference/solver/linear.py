"""Symmetric positive definite matrices, through LAPACK directly: the wrappers cost more than the work."""

from typing import Any

import numpy as np
from scipy.linalg import lapack

from ..arrays import Floats

_lapack: Any = lapack


def cholesky(matrix: Floats) -> Floats | None:
    """The lower Cholesky factor, or None if the matrix is not positive definite."""
    factor, failed = _lapack.dpotrf(matrix, lower=True)
    return None if failed else factor


def invert_factored(factor: Floats) -> Floats:
    root = _lapack.dtrtri(factor, lower=True)[0]
    return np.dot(root.T, root)


def invert(matrix: Floats) -> Floats | None:
    """The inverse, or None if the matrix is not positive definite."""
    factor = cholesky(matrix)
    return None if factor is None else invert_factored(factor)
