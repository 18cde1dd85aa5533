"""The circle map of Matsuki, Kori and Kobayashi (arXiv 2407.07445), for networks that may be synchronized.

It keeps one sample each mean period T, and fits φ_i(n+1) − φ_i(n) = T [ω_i + Σ c_ij sin(φ_j − φ_i + α)] by least
squares. One α serves all links: that which minimises the sum of the logarithms of the residual variances. The F test
for each link is ours, and so are the gains: the slopes of that map at the mean phase differences, in continuous time.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar
from scipy.special import fdtrc

from ...common.arrays import Floats
from ...inference.rhythm.gaps import runs
from . import _windows

OPTIONS = _windows.SLIDING
LAGS = np.linspace(-np.pi / 2, np.pi / 2, 13)


def run(phases: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    size, rates, links, gains = phases.shape[1], [], [], []
    # Filtered phases have no values at the ends of the record.
    first, last = max(
        runs(np.asarray(np.isfinite(phases).all(axis=1))), key=lambda run: run[1] - run[0], default=(0, 1)
    )
    within = settings | {"window": min(settings["window"], (last - first) / fs)}
    for centre, part in _windows.windows(phases[first:last], fs, within):
        time = centre + first / fs
        period = max(round(2 * np.pi * (len(part) - 1) / max(np.abs(part[-1] - part[0]).mean(), 1e-9)), 1)
        both = [_sums(part[::period], period / fs, target) for target in range(size)]
        lag, fitted = _at_best_lag(both)
        fits = [(sums, *sums.solved()[:2]) for sums in fitted]
        gains += _gains(time, part, period / fs, lag, [fit[1:] for fit in fits]) if "gains" in tables else []
        squares = [fit[1:] ** 2 / np.abs(covariance.diagonal()[1:]) for _, fit, covariance in fits]
        for target, (sums, fit, covariance) in enumerate(fits):
            rates.append(_windows.rate_row(time, target, fit[0], covariance[0, 0]))
            # A link that alone decides α has had two degrees of freedom, and one among many has had one.
            freedom = 1 + squares[target] / (np.sum(squares) + 1e-300)
            p_values = fdtrc(freedom, sums.count - size, squares[target] / freedom)
            links += [
                {"time": time, "source": source, "target": target, "strength": abs(strength), "p_value": p_value}
                for source, strength, p_value in zip(np.delete(range(size), target), fit[1:], p_values, strict=True)
            ]
    return _windows.tables(rates, links, size, settings) | {"gains": pd.DataFrame(gains)}


def _gains(
    time: float, part: Floats, period: float, lag: float, fits: list[tuple[Floats, Floats]]
) -> list[dict[str, Any]]:
    turns = np.exp(1j * part)
    slopes = np.real(turns.conj().T @ turns * np.exp(1j * lag)) / len(part)
    gain, error = np.zeros(slopes.shape), np.zeros(slopes.shape)
    for target, (fit, covariance) in enumerate(fits):
        others = np.arange(len(fits)) != target
        gain[target, others] = fit[1:] * slopes[target, others]
        error[target, others] = np.sqrt(np.abs(covariance.diagonal()[1:])) * np.abs(slopes[target, others])
    closed = np.clip((gain + gain.T) * period, 1e-9, 0.99)  # The share of a deviation, in one period.
    factor = -np.log1p(-closed) / closed
    gain, error = gain * factor, error * np.where(gain > gain.T, 1 / (1 - closed), factor)
    return [
        {"time": time, "source": str(j + 1), "target": str(i + 1), "gain": gain[i, j]}
        | {"low": gain[i, j] - 1.96 * error[i, j], "high": gain[i, j] + 1.96 * error[i, j]}
        | {"significant": gain[i, j] > 1.645 * error[i, j]}
        for i, j in np.argwhere(~np.eye(len(fits), dtype=bool)).tolist()
    ]


def _sums(kept: Floats, period: float, target: int) -> _windows.Regression:
    """Of the constant, each difference's sine, and each one's cosine."""
    differences = (np.delete(kept, target, axis=1) - kept[:, [target]])[:-1].T
    design = np.vstack([np.ones(len(kept) - 1), np.sin(differences), np.cos(differences)])
    return _windows.regression(design, np.diff(kept[:, target]) / period)


def _at_best_lag(both: list[_windows.Regression]) -> tuple[float, list[_windows.Regression]]:
    def at(lag: float) -> list[_windows.Regression]:
        mix = np.pad(np.kron([np.cos(lag), np.sin(lag)], np.eye(len(both) - 1)), (1, 0))
        mix[0, 0] = 1
        return [replace(sums, G=mix @ sums.G @ mix.T, B=mix @ sums.B) for sums in both]

    def cost(lag: float) -> float:
        return sum(np.log(sums.solved()[2]) for sums in at(lag))

    start, step = min(LAGS.tolist(), key=cost), LAGS[1] - LAGS[0]
    best: Any = minimize_scalar(cost, bounds=(start - step, start + step), options={"xatol": 0.005})
    return float(best.x), at(best.x)
