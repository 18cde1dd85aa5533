"""The stochastic Heun scheme of sdeint, with the drift as plain Python. Slow, and independent of numba."""

import numpy as np
import sdeint

from ...common.arrays import Floats
from ..schedules import evaluate
from ..sde import Sde


def integrate(sde: Sde, state: Floats, start: float, dt: float, increments: Floats, substeps: int) -> Floats:
    # sdeint takes its step from the times. Counting them from 0 keeps that step exact late in a run.
    times = dt * np.arange(len(increments) + 1)
    table = evaluate(sde.schedules, start + times)

    def drift(x: Floats, time: float) -> Floats:
        slope = np.empty_like(x)
        sde.drift(x, table[round(time / dt)], sde.structure, slope)
        return slope

    def diffusion(x: Floats, time: float) -> Floats:
        return sde.at(x, table[round(time / dt)])[1] if sde.is_multiplicative else sde.diffusion

    return sdeint.stratHeun(drift, diffusion, state, times, dW=increments)[substeps::substeps]
