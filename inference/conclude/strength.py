"""Coupling strength: the norm of a link's coefficients (the paper's Eq. 9), with an interval and a test.

The norm of noisy estimates is biased upward: Q = ‖ĉ‖² has mean θ + tr Σ, where θ = ‖c‖². Sampling the
posterior would add that bias a second time. The interval instead holds each θ under which the observed Q
is not extreme, so it may lie wholly below the norm. Q is taken as gamma distributed with its exact mean
and the variance 2 tr Σ² + 4 θ uᵀΣu, where u is the direction of ĉ.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import gammainc

from ...common.arrays import Floats
from ...common.terms import SLOW
from ..track.rows import Rows


class Strength(NamedTuple):
    """One value a window, in rad/s. ``centre`` is the norm with the noise floor taken out."""

    norm: Floats
    floor: Floats
    centre: Floats
    low: Floats
    high: Floats


def strength(mean: Floats, covariance: Floats) -> Strength:
    """From means (windows, terms) and covariances (windows, terms, terms)."""
    Q = (mean**2).sum(axis=1)
    trace = np.einsum("wii->w", covariance)
    spread = 2 * (covariance**2).sum(axis=(1, 2))
    along = np.einsum("wi,wij,wj->w", mean, covariance, mean) / np.maximum(Q, np.finfo(float).tiny)
    # A Q below its mean under no coupling is luck, and must not shrink the upper limit towards zero.
    observed = np.stack([Q, np.maximum(Q, trace)])
    level = np.array([[0.975], [0.025]])
    limit = np.zeros_like(observed)
    width = np.sqrt(observed) + 5 * np.sqrt(trace)
    for _ in range(20):
        width = width / 2
        theta = (limit + width) ** 2
        rate = (theta + trace) / (spread + 4 * theta * along)
        limit += width * (gammainc((theta + trace) * rate, observed * rate) > level)
    low, high = limit
    centre = np.clip(np.sqrt(np.maximum(Q - trace, 0)), low, high)
    return Strength(np.sqrt(Q), np.sqrt(trace), centre, low, high)


def shrunk_strength(mean: Floats, covariance: Floats, hidden: float) -> Strength:
    """The norm has no bias to take out.

    The limits move the estimate by 1.96 standard deviations along itself. The upper one adds what may hide in the
    terms across it.
    """
    norm, trace = np.linalg.norm(mean, axis=1), np.einsum("wii->w", covariance)
    along = np.einsum("wi,wij,wj->w", mean, covariance, mean) / np.maximum(norm**2, np.finfo(float).tiny)
    half = 1.96 * np.sqrt(np.maximum(along, 0))
    return Strength(
        norm, np.sqrt(trace), norm, np.maximum(norm - half, 0), np.sqrt((norm + half) ** 2 + hidden * (trace - along))
    )


def slow_terms(rows: Rows) -> np.ndarray:
    """Which terms turn slowly in each row, beside the slowest of the phases that they hold."""
    waves, velocities = rows.basis.waves, rows.velocities
    slowest = np.array([np.abs(velocities[:, wave != 0]).min(axis=1, initial=np.inf) for wave in waves]).T
    return (np.abs(np.nan_to_num(velocities) @ waves.T) < SLOW * slowest)[:, (rows.basis.column + 1) // 2]


def direction(forward: Strength, backward: Strength) -> tuple[Floats, Floats, Floats]:
    """The paper's Eq. 10 with its 95% limits: +1 when only a drives b, and −1 when only b drives a.

    The two strengths' intervals are combined as independent, by the method of variance estimates recovery: a limit is
    the ratio R at which the interval of ε_ab − R·ε_ba touches zero.
    """
    with np.errstate(invalid="ignore"):
        index = (forward.norm - backward.norm) / (forward.norm + backward.norm)
    return index, _lower_limit(forward, backward), -_lower_limit(backward, forward)


def _lower_limit(a: Strength, b: Strength) -> Floats:
    # The smaller root of (a − R b)² = (a − a.low)² + R² (b.high − b)², as R = top / bottom.
    top = a.low * (2 * a.centre - a.low)
    product = a.centre * b.centre
    bottom = product + np.sqrt(np.maximum(product**2 - top * b.high * (2 * b.centre - b.high), 0))
    with np.errstate(invalid="ignore"):
        return np.where(top == 0, -1.0, (top - bottom) / (top + bottom))
