"""A least-squares fit of Adler's equation, dψ/dt = a + b sin ψ + c cos ψ, which is locked if √(b² + c²) > |a|.

ψ is taken at each ratio that the scenario scores. The score is the normal probability of that inequality.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

from ...common.arrays import Floats
from ...inference.model.ratios import resonances
from . import _windows

OPTIONS = _windows.SLIDING


def run(phases: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    names, rows = [str(i + 1) for i in range(phases.shape[1])], []
    for at in resonances(settings.get("ratios") or "1:1", names) if "sync" in tables else ():
        for time, psi in _windows.windows(at.n * phases[:, at.a] - at.m * phases[:, at.b], fs, settings):
            design = np.array([np.ones(len(psi) - 1), np.sin(psi[:-1]), np.cos(psi[:-1])])
            (a, b, c), covariance, _ = _windows.regression(design, np.diff(psi) * fs).solved()
            pull = max(np.hypot(b, c), 1e-300)
            slope = np.array([-np.sign(a), b / pull, c / pull])
            score = ndtr((pull - abs(a)) / np.sqrt(max(slope @ covariance @ slope, 1e-300)))
            rows.append((time, names[at.a], names[at.b], at.ratio, score, pull > abs(a)))
    return {"sync": pd.DataFrame(rows, columns=["time", "a", "b", "ratio", "p_sync", "locked"])}
