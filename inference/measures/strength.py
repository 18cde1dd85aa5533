"""Coupling strength: the norm of a link's coefficients (the paper's Eq. 9), with an interval and a test.

The norm of noisy estimates is biased upward: Q = ‖ĉ‖² has mean θ + tr Σ, where θ = ‖c‖². Sampling the
posterior would add that bias a second time. The interval instead holds each θ under which the observed Q
is not extreme, so it may lie wholly below the norm. Q is taken as gamma distributed with its exact mean
and the variance 2 tr Σ² + 4 θ uᵀΣu, where u is the direction of ĉ.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc, gammainc

from ..arrays import Floats, Integers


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


def wald_statistic(mean: Floats, covariance: Floats) -> Floats:
    """ĉᵀΣ⁻¹ĉ, or NaN where there is no covariance."""
    found = np.full(len(mean), np.nan)
    known = np.isfinite(covariance).all(axis=(1, 2))
    # The ridge is far below any real variance, and keeps a singular covariance from raising.
    ridge = (1e-14 * np.einsum("wii->w", covariance[known]) + 1e-200)[:, None, None] * np.eye(mean.shape[1])
    statistic = np.abs(
        (mean[known] * np.linalg.solve(covariance[known] + ridge, mean[known, :, None])[:, :, 0]).sum(axis=1)
    )
    found[known] = statistic
    return found


def wald_p_value(mean: Floats, covariance: Floats) -> Floats:
    """The chance of a statistic this large with no coupling: χ² with one degree of freedom a term."""
    return chdtrc(mean.shape[1], wald_statistic(mean, covariance))


def simes_p_value(mean: Floats, covariance: Floats, waves: Integers, tested: np.ndarray) -> Floats:
    """Each wave tested on its own, and combined by Simes's rule. ``waves`` labels the terms.

    ``tested`` says which terms count in each window.

    This holds however the waves' errors depend on each other. Those of a phase from marked events do, since it has
    one value a cycle and so cannot tell φ_j from φ_j ± φ_i.
    """
    groups = [np.flatnonzero(waves == wave) for wave in np.unique(waves)]
    counted = np.array([tested[:, own[0]] for own in groups])
    each = np.array([wald_p_value(mean[:, own], covariance[:, own][:, :, own]) for own in groups])
    each = np.sort(np.where(counted, each, np.inf), axis=0) * np.maximum(counted.sum(axis=0), 1)
    return np.minimum((each / np.arange(1, len(groups) + 1)[:, None]).min(axis=0), 1)
