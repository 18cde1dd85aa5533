"""Least squares on the sine and cosine of each phase difference, with a χ² test for each link.

This is the Kuramoto–Sakaguchi model. Where the coupling has that form, it is told what the inference has to find out.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from ...common.arrays import Floats
from ...inference.model.families import build_basis
from . import _windows

OPTIONS = _windows.SLIDING


def run(phases: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    size, rates, links, means = phases.shape[1], [], [], {}
    basis = build_basis("difference", [str(i) for i in range(size)], 1)
    for time, part in _windows.windows(phases, fs, settings):
        fits = [equation.solved() for equation in _windows.equations(part, fs, basis)]
        means |= {time: np.concatenate([fit for fit, *_ in fits])} if "coefficients" in tables else {}
        rates += [_windows.rate_row(time, i, fit[0], covariance[0, 0]) for i, (fit, covariance, _) in enumerate(fits)]
        for ((source,), target), members in basis.links.items():
            of_link = slice(*(members[[0, -1]] - basis.constants[target] + (0, 1)))
            mean, covariance = fits[target][0][of_link], fits[target][1][of_link, of_link]
            links.append(
                {
                    "time": time,
                    "source": source,
                    "target": target,
                    "strength": np.hypot(*mean),
                    "noise_floor": np.sqrt(covariance.trace()),
                    "p_value": chdtrc(2, mean @ np.linalg.solve(covariance, mean)),
                }
            )
    return _windows.tables(rates, links, size, settings) | _windows.coefficients(basis, means)
