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
from ._least_squares import Regression, regressions

OPTIONS = _windows.SLIDING | {"penalty": 3.0}
MAX_SWEEPS = 2000


def run(phases: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    size, family = phases.shape[1], settings.get("pair_basis", "pairwise")
    basis = build_basis(family, [str(i) for i in range(size)], 1 if family == "difference" else settings["order"])
    (times, spans), penalty = _windows.windows(phases, fs, settings), positive("penalty", settings["penalty"])
    if not len(times):
        return {}
    equations = regressions(phases, fs, basis, spans)
    kept, margins = map(np.hstack, zip(*(_fitted(sums, penalty) for sums in equations), strict=True))
    strength = np.transpose([np.linalg.norm(kept[:, members], axis=1) for members in basis.links.values()])
    evidence = np.transpose([margins[:, members].max(axis=1) for members in basis.links.values()])
    columns = {"strength": strength, "significant": strength > 0, "evidence": evidence}
    by_name = _windows.tables(times, (kept[:, basis.constants], np.nan), _windows.pairs_of(basis), columns, settings)
    return by_name | ({"coefficients": _windows.coefficients(times, basis, kept)} if "coefficients" in tables else {})


def _fitted(sums: Regression, penalty: float) -> tuple[Floats, Floats]:
    """The coefficients, and each one's pull over its penalty, which is above 1 for those that are kept."""
    plain, _, variance = sums.solved
    weights = penalty**2 * variance[:, None] / np.maximum(np.abs(plain), 1e-100)
    weights[:, 0] = 1e-300
    fit = np.array(list(map(_descend, sums.G, sums.B, weights, 1e-4 * np.sqrt(variance / sums.count))))
    pull = np.abs(sums.B - np.einsum("wij,wj->wi", sums.G, fit) + np.einsum("wii->wi", sums.G) * fit)
    pull[:, 0] = 0
    return fit, pull / weights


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
                for j in range(len(B)):
                    slope[j] -= G[k, j] * change
                largest = max(largest, abs(change))
        if largest < tolerance:
            break
    return fit
