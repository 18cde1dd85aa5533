"""The circle map of Matsuki, Kori and Kobayashi (arXiv 2407.07445), for networks that may be synchronized.

It keeps one sample each mean period T, and fits φ_i(n+1) − φ_i(n) = T [ω_i + Σ c_ij sin(φ_j − φ_i + α)] by least
squares. One α serves all links: that which minimises the sum of the logarithms of the residual variances. The F test
for each link is ours, and so are the gains: the slopes of that map at the mean phase differences, in continuous time.
"""

from collections.abc import Iterable
from dataclasses import replace
from itertools import permutations
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar
from scipy.special import fdtrc

from ...common.arrays import Floats
from ...inference.rhythm.gaps import longest_unbroken
from . import _windows
from ._least_squares import Regression

OPTIONS = _windows.SLIDING
LAGS = np.linspace(-np.pi / 2, np.pi / 2, 13)


def run(phases: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    first, last = longest_unbroken(phases)  # Filtered phases have no values at the ends of the record.
    within = settings | {"window": min(settings["window"], max(last - first, 1) / fs)}
    (centres, spans), size = _windows.windows(phases[first:last], fs, within), phases.shape[1]
    times, means, variances, p_values, gains = centres + first / fs, [], [], [], []
    if not len(times):
        return {}
    for time, (start, stop) in zip(times, spans + first, strict=True):
        part = phases[start:stop]
        period = max(round(2 * np.pi * (len(part) - 1) / max(np.abs(part[-1] - part[0]).mean(), 1e-9)), 1)
        lag, sums = _at_best_lag(_sums(part[::period], period / fs))
        fit, covariance, _ = sums.solved
        means.append(fit)
        variances.append(variance := np.abs(np.einsum("tii->ti", covariance)))
        gains += _gains(time, part, period / fs, lag, fit[:, 1:], variance[:, 1:]) if "gains" in tables else []
        # A link that alone decides α has had two degrees of freedom, and one among many has had one.
        squares = (fit**2 / variance)[:, 1:].ravel()
        freedom = 1 + squares / (squares.sum() + 1e-300)
        p_values.append(fdtrc(freedom, sums.count - size, squares / freedom))
    mean, links = np.array(means), [(source, target) for target, source in permutations(range(size), 2)]
    columns = {"strength": np.abs(mean[:, :, 1:]).reshape(len(times), -1), "p_value": p_values}
    by_name = _windows.tables(times, (mean[:, :, 0], np.array(variances)[:, :, 0]), links, columns, settings)
    return by_name | {"gains": pd.DataFrame(gains)}


def _gains(time: float, part: Floats, period: float, lag: float, fit: Floats, variance: Floats) -> list[dict[str, Any]]:
    turns, others = np.exp(1j * part), ~np.eye(len(fit), dtype=bool)
    slopes = np.real(turns.conj().T @ turns * np.exp(1j * lag))[others] / len(part)
    gain, error = np.zeros(others.shape), np.zeros(others.shape)
    gain[others], error[others] = fit.ravel() * slopes, np.sqrt(variance.ravel()) * np.abs(slopes)
    closed = np.clip((gain + gain.T) * period, 1e-9, 0.99)  # The share of a deviation, in one period.
    factor = -np.log1p(-closed) / closed
    gain, error = gain * factor, error * np.where(gain > gain.T, 1 / (1 - closed), factor)
    return [
        {"time": time, "source": str(j + 1), "target": str(i + 1), "gain": gain[i, j]}
        | {"low": gain[i, j] - 1.96 * error[i, j], "high": gain[i, j] + 1.96 * error[i, j]}
        | {"significant": gain[i, j] > 1.645 * error[i, j]}
        for i, j in np.argwhere(others).tolist()
    ]


def _sums(kept: Floats, period: float) -> Regression:
    """Of the constant, each difference's sine, and each one's cosine, with the targets along the first axis."""
    G, B, rates = [], [], np.diff(kept.T) / period
    for target, rate in enumerate(rates):
        differences = (np.delete(kept, target, axis=1) - kept[:, [target]])[:-1].T
        design = np.vstack([np.ones(len(rate)), np.sin(differences), np.cos(differences)])
        G.append(design @ design.T)
        B.append(design @ rate)
    return Regression(np.array(G), np.array(B), (rates**2).sum(axis=1), np.array(len(kept) - 1))


def _at_best_lag(both: Regression) -> tuple[float, Regression]:
    def at(lag: float) -> Regression:
        mix = np.pad(np.kron([np.cos(lag), np.sin(lag)], np.eye(len(both.V) - 1)), (1, 0))
        mix[0, 0] = 1
        return replace(both, G=mix @ both.G @ mix.T, B=both.B @ mix.T)

    def cost(lag: float) -> float:
        return float(np.log(at(lag).solved[2]).sum())

    start, step = min(LAGS.tolist(), key=cost), LAGS[1] - LAGS[0]
    best: Any = minimize_scalar(cost, bounds=(start - step, start + step), options={"xatol": 0.005})
    return float(best.x), at(best.x)
