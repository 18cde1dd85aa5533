"""The joint posterior of one equation's coefficients in every block, given their path models.

The varying coefficients, block by block, have a banded precision matrix. Its Cholesky factor is the forward filter,
and the recursion for its inverse the backward smoother. The constants border it, and follow by a Schur complement.
So the cost grows linearly with the record.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_solve_banded, cholesky_banded

from ....common.arrays import Floats, Integers
from ...model.compiled import kernel
from ...observe.likelihood import Observations
from .paths import Path


@dataclass(frozen=True)
class Smoothed:
    """``mean`` has shape (blocks, coefficients). The other fields make up each block's covariance."""

    mean: Floats
    fixed: Integers
    moving: Integers
    of_fixed: Floats
    response: Floats
    factor: Floats

    def covariances(self, blocks: Integers) -> Floats:
        count, size = len(self.moving), self.mean.shape[1]
        lift = np.zeros((len(blocks), size, len(self.fixed)))
        lift[:, self.fixed] = np.eye(len(self.fixed))
        lift[:, self.moving] -= self.response[blocks]
        covariance = lift @ self.of_fixed @ lift.swapaxes(1, 2)
        if count:
            row, column = np.indices((count, count))
            band = _banded_inverse(self.factor)
            covariance[:, self.moving[row], self.moving[column]] += band[
                abs(row - column), blocks[:, None, None] * count + np.minimum(row, column)
            ]
        return covariance


def smooth(data: Observations, paths: Sequence[Path], widest: float) -> Smoothed:
    """No coefficient's prior variance exceeds ``widest``, which keeps the posterior proper when phases lock."""
    moving = np.flatnonzero([len(path.weights) for path in paths])
    fixed = np.flatnonzero([path.variance > 0 for path in paths])
    blocks, count = len(data.eta), len(moving)
    precision = data.total[fixed[:, None], fixed] + np.diag(
        [1 / min(paths[k].variance, widest) for k in fixed.tolist()]
    )
    score, factor, solved = data.eta.sum(axis=0)[fixed], np.empty((0, 0)), np.zeros((blocks, count, len(fixed) + 1))
    if count:
        band = np.zeros((2 * count + 1, blocks, count))
        for a, k in enumerate(moving.tolist()):
            band[: count - a, :, a] = data.J[:, moving[a:], k].T
            band[::count, :, a] += _prior(paths[k], blocks, widest)
        factor = _factored(band.reshape(len(band), -1))
        border = np.concatenate([data.J[:, moving][:, :, fixed], data.eta[:, moving, None]], axis=2).reshape(
            blocks * count, -1
        )
        flat = cho_solve_banded((factor, True), border, check_finite=False)
        reduced = border[:, :-1].T @ flat
        precision, score, solved = precision - reduced[:, :-1], score - reduced[:, -1], flat.reshape(solved.shape)
    scale = 1 / np.sqrt(np.abs(precision.diagonal()))
    values, axes = np.linalg.eigh(precision * scale * scale[:, None])
    of_fixed = (axes / np.maximum(values, 1e-13)) @ axes.T * scale * scale[:, None]
    mean = np.zeros_like(data.eta)
    mean[:, fixed] = constants = of_fixed @ score
    mean[:, moving] += solved[:, :, -1] - solved[:, :, :-1] @ constants
    return Smoothed(mean, fixed, moving, of_fixed, solved[:, :, :-1], np.ascontiguousarray(factor))


def smooth_alone(t: Floats, p: Floats, path: Path, widest: float) -> tuple[Floats, Floats]:
    """The mean and the variance in each block of a single coefficient, from its scores t and precisions p.

    It is `smooth` without the bookkeeping, which for one coefficient takes longer than the work.
    """
    mean, variance, left = np.zeros(len(t)), np.zeros(len(t)), np.ones(len(t))
    if path.weights:
        band = _prior(path, len(t), widest)
        band[0] += p
        factor = _factored(band)
        response, mean = cho_solve_banded((factor, True), np.array([p, t]).T, check_finite=False).T
        variance, left = _banded_inverse(np.ascontiguousarray(factor))[0], 1 - response
    if not path.variance > 0:
        return mean, variance
    precision = abs(p @ left + 1 / min(path.variance, widest))
    return mean + left * (t @ left / precision), variance + left**2 / precision


def _prior(path: Path, blocks: int, widest: float) -> Floats:
    """The precision of its deviation, as the diagonal and the two below it."""
    band, weights = np.zeros((3, blocks)), 1 / path.changes
    band[0] = 1 / (widest * blocks)
    if path.start is not None:
        band[0, :2] += path.start.diagonal()
        band[1, 0] += path.start[0, 1]
    for u, v in itertools.combinations_with_replacement(range(len(path.weights)), 2):
        band[v - u, u : u + len(weights)] += path.weights[u] * path.weights[v] * weights
    return band


def _factored(band: Floats) -> Floats:
    band[0] *= 1 + 1e-14
    return cholesky_banded(band, lower=True, check_finite=False)


@kernel
def _banded_inverse(L: Floats) -> Floats:
    """The band of (L Lᵀ)⁻¹ from the band of L, by Takahashi's recursion. Row d holds the d-th diagonal."""
    width, size = L.shape
    Z = np.zeros(L.shape)
    for i in range(size - 1, -1, -1):
        reach = min(width, size - i)
        for d in range(reach - 1, -1, -1):
            total = 1 / L[0, i] if d == 0 else 0.0
            for k in range(1, reach):
                total -= L[k, i] * Z[abs(k - d), i + min(k, d)]
            Z[d, i] = total / L[0, i]
    return Z
