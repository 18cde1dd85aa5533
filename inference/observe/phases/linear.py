"""Symmetric positive definite matrices, through LAPACK directly: the wrappers cost more than the work."""

from typing import Any

from scipy.linalg import blas, lapack

from ....common.arrays import Floats

_blas: Any = blas
_lapack: Any = lapack


def cholesky(matrix: Floats) -> Floats | None:
    """The lower Cholesky factor, or None if the matrix is not positive definite."""
    factor, failed = _lapack.dpotrf(matrix, lower=True)
    return None if failed else factor


def invert_factored(factor: Floats) -> Floats:
    root = _lapack.dtrtri(factor, lower=True)[0]
    return _blas.dgemm(1.0, root, root, trans_a=True).T


def invert(matrix: Floats) -> Floats | None:
    """The inverse, or None if the matrix is not positive definite."""
    factor = cholesky(matrix)
    return None if factor is None else invert_factored(factor)
