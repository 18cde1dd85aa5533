"""The adaptive LASSO (Zou) on the Fourier terms of each equation. A link is found if any of its terms is kept.

Each term's penalty is inversely proportional to its least-squares estimate. Among uncorrelated terms, those within
``penalty`` standard errors of zero are dropped. A network's terms are those of the scenario's ``pair_basis``.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...common.checks import positive
from ...inference.model.compiled import kernel
from ...inference.model.families import build_basis
from . import _windows

OPTIONS = _windows.SLIDING | {"penalty": 3.0}
MAX_SWEEPS = 2000


def run(phases: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    size, family, rates, links, means = phases.shape[1], settings.get("pair_basis", "pairwise"), [], [], {}
    basis = build_basis(family, [str(i) for i in range(size)], 1 if family == "difference" else settings["order"])
    for time, part in _windows.windows(phases, fs, settings):
        fits = [_fitted(sums, positive("penalty", settings["penalty"])) for sums in _windows.equations(part, fs, basis)]
        rates += [_windows.rate_row(time, i, fit[0]) for i, (fit, _) in enumerate(fits)]
        kept, margins = map(np.concatenate, zip(*fits, strict=True))
        means |= {time: kept} if "coefficients" in tables else {}
        links += [
            {
                "time": time,
                "source": source,
                "target": target,
                "strength": np.linalg.norm(kept[members]),
                "significant": bool(kept[members].any()),
                "evidence": margins[members].max(),
            }
            for ((source,), target), members in basis.links.items()
        ]
    return _windows.tables(rates, links, size, settings) | _windows.coefficients(basis, means)


def _fitted(sums: _windows.Regression, penalty: float) -> tuple[Floats, Floats]:
    """The coefficients, and each one's pull over its penalty, which is above 1 for those that are kept."""
    plain, _, variance = sums.solved()
    weights = penalty**2 * variance / np.maximum(np.abs(plain), 1e-100)
    weights[0] = 1e-300
    fit = _descend(sums.G, sums.B, weights, 1e-4 * np.sqrt(variance / sums.count))
    pull = np.abs(sums.B - sums.G @ fit + sums.G.diagonal() * fit)
    return fit, np.append(0, pull[1:] / weights[1:])


@kernel
def _descend(G: Floats, B: Floats, weights: Floats, tolerance: float) -> Floats:
    """Minimise cᵀGc/2 − Bᵀc + Σ weights·|c|, one coordinate at a time."""
    fit, slope = np.zeros(len(B)), B.copy()
    for _ in range(MAX_SWEEPS):
        largest = 0.0
        for k in range(len(B)):
            pull = slope[k] + G[k, k] * fit[k]
            change = np.sign(pull) * max(abs(pull) - weights[k], 0.0) / (G[k, k] + 1e-300) - fit[k]
            if change:
                fit[k] += change
                slope -= G[k] * change
                largest = max(largest, abs(change))
        if largest < tolerance:
            break
    return fit
