"""A rate that sweeps within a window, which slow terms would otherwise be bent to fit."""

from dataclasses import dataclass, replace

import numpy as np

from ...model.basis import Basis
from . import kernels
from .colour import slow_noise
from .samples import Samples
from .sums import WindowSums, window_sums

DEGREE = 3
"""Of the polynomial in time that the natural frequency may follow."""
CLEAR = 100.0
"""A sweep must take this many times the noise off the sum of squares, beyond what the terms can."""
PIECES = 8
MAX_VALUES = 2e7


@dataclass(frozen=True)
class RateSweep:
    """The samples with the sweep taken out of their velocities, and the sums with it integrated out."""

    samples: Samples
    sums: WindowSums


def find_sweep(samples: Samples, sums: WindowSums, basis: Basis) -> RateSweep | None:
    v, count = samples.velocity, sums.count
    if count < 4 * (len(sums.G) + PIECES) or count * len(sums.G) > MAX_VALUES:
        return None
    length = count // PIECES
    uneven = (v[:, : length * PIECES].reshape(len(v), PIECES, length).sum(axis=2) ** 2).sum(axis=1) / length
    if not (uneven > CLEAR * sums.V.diagonal() / count * 0.5).any():  # Most windows end here.
        return None
    times = np.arange(count) if samples.places is None else samples.places
    Q = np.linalg.qr(np.polynomial.legendre.legvander(2 * times / times[-1] - 1, DEGREE))[0][:, 1:].T
    design = kernels.design(samples.cos, samples.sin, basis.waves, 0, count)
    overlap, trend, clear = design @ Q.T, np.zeros_like(v), False
    for i, columns in enumerate(basis.column_sets[k] for k in basis.column_set_of):
        inverse = np.linalg.pinv(sums.G[np.ix_(columns, columns)], 1e-12, hermitian=True)
        score = Q @ v[i] - overlap[columns].T @ inverse @ sums.B[i, columns]
        weights = (
            np.linalg.pinv(np.eye(DEGREE) - overlap[columns].T @ inverse @ overlap[columns], 1e-9, hermitian=True)
            @ score
        )
        trend[i] = weights @ Q
        left = v[i] - trend[i] - inverse @ (sums.B[i, columns] - overlap[columns] @ weights) @ design[columns]
        noise = max(left.var(), slow_noise(left[None], 1.0)[0, 0], 1e-8 * sums.mean_square[i])
        clear |= bool(weights @ score > CLEAR * noise)
    if not clear:
        return None
    steady = replace(samples, velocity=v - trend)
    columns, along = window_sums(steady, basis), steady.velocity @ Q.T
    return RateSweep(
        steady,
        replace(
            columns, G=columns.G - overlap @ overlap.T, B=columns.B - along @ overlap.T, V=columns.V - along @ along.T
        ),
    )
