"""A least-squares fit of Adler's equation, dψ/dt = a + b sin ψ + c cos ψ, which is locked if √(b² + c²) > |a|.

ψ is taken at each ratio that the scenario scores. The score is the normal probability of that inequality.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

from ...common.arrays import Floats
from ...inference.model.families import from_waves
from ...inference.model.ratios import resonances
from . import _windows
from ._least_squares import regressions

OPTIONS = _windows.SLIDING
BASIS = from_waves([{(1,)}])


def run(phases: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    names, parts = [str(i + 1) for i in range(phases.shape[1])], []
    for at in resonances(settings.get("ratios") or "1:1", names) if "sync" in tables else ():
        psi = at.n * phases[:, [at.a]] - at.m * phases[:, [at.b]]
        times, spans = _windows.windows(psi, fs, settings)
        for sums in regressions(psi, fs, BASIS, spans) if len(times) else ():
            fit, covariance, _ = sums.solved
            detuning, pull = np.abs(fit[:, 0]), np.maximum(np.hypot(fit[:, 1], fit[:, 2]), 1e-300)
            slope = np.column_stack([-np.sign(fit[:, 0]), fit[:, 1:] / pull[:, None]])
            error = np.sqrt(np.maximum(np.einsum("wi,wij,wj->w", slope, covariance, slope), 1e-300))
            keys = {"time": times, "a": names[at.a], "b": names[at.b], "ratio": at.ratio}
            parts.append(pd.DataFrame(keys | {"p_sync": ndtr((pull - detuning) / error), "locked": pull > detuning}))
    return {"sync": pd.concat(parts, ignore_index=True)} if parts else {}
