"""Least squares on the sine and cosine of each phase difference, with a χ² test for each link.

This is the Kuramoto–Sakaguchi model. Where the coupling has that form, it is told what the inference has to find out.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...inference.conclude.link_test import wald_p_value
from ...inference.model.families import build_basis
from . import _windows
from ._least_squares import regressions

OPTIONS = _windows.SLIDING


def run(phases: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    basis = build_basis("difference", [str(i) for i in range(phases.shape[1])], 1)
    times, spans = _windows.windows(phases, fs, settings)
    if not len(times):
        return {}
    means, variances, measures = [], [], {}
    for target, sums in enumerate(regressions(phases, fs, basis, spans)):
        fit, covariance, _ = sums.solved
        means.append(fit)
        variances.append(covariance[:, 0, 0].copy())
        for source in np.delete(range(basis.size), target).tolist():
            members = basis.links[(source,), target] - basis.constants[target]
            measures[source, target] = _measured(fit[:, members], covariance[:, members[:, None], members])
    links, mean = _windows.pairs_of(basis), np.hstack(means)
    columns = {name: np.transpose([measures[link][name] for link in links]) for name in measures[links[0]]}
    by_name = _windows.tables(times, (mean[:, basis.constants], np.transpose(variances)), links, columns, settings)
    return by_name | ({"coefficients": _windows.coefficients(times, basis, mean)} if "coefficients" in tables else {})


def _measured(mean: Floats, covariance: Floats) -> dict[str, Floats]:
    """Of one link in each window."""
    floor = np.sqrt(np.einsum("wii->w", covariance))
    return {"strength": np.hypot(*mean.T), "noise_floor": floor, "p_value": wald_p_value(mean, covariance)}
