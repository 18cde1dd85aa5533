"""The stochastic Heun scheme, compiled.

With additive noise it converges with strong order 1 and weak order 2:

    x̃ = x + f(x, t) dt + G dW
    x ← x + (f(x, t) + f(x̃, t + dt)) dt/2 + G dW

The drift is compiled apart and called through a pointer. Inlining it would leave numba's cache of the
scheme standing after an edit to the drift.
"""

from functools import cache
from typing import Any

import numpy as np
from numba import njit, types

from ..schedules import evaluate
from ..sde import Drift, Sde
from ..spec import Floats, Integers

_VECTOR, _TABLE = types.float64[::1], types.float64[:, ::1]
_DRIFT = types.void(_VECTOR, _VECTOR, types.intp[:, ::1], _VECTOR)
_SIGNATURE = _TABLE(
    types.FunctionType(_DRIFT),
    _VECTOR,
    _VECTOR,
    types.intp[:, ::1],
    types.intp[::1],
    _TABLE,
    types.float64,
    _TABLE,
    types.intp,
)


def integrate(sde: Sde, state: Floats, start: float, dt: float, increments: Floats, substeps: int) -> Floats:
    varying = sde.varying
    table = evaluate([sde.schedules[i] for i in varying], start + dt * np.arange(len(increments) + 1))
    kicks = increments @ sde.diffusion.T
    drift = sde.compile(_DRIFT) if sde.compile else _compiled(sde.drift)
    return _heun(drift, state.copy(), sde.parameters(start), sde.structure, varying, table, dt, kicks, substeps)


@cache
def _compiled(drift: Drift) -> Any:
    return njit(_DRIFT, cache=True, error_model="numpy")(drift)


@njit(_SIGNATURE, cache=True)
def _heun(
    drift: Drift,
    x: Floats,
    parameters: Floats,
    structure: Integers,
    varying: Integers,
    table: Floats,
    dt: float,
    kicks: Floats,
    substeps: int,
) -> Floats:
    size = len(x)
    states = np.empty((len(kicks) // substeps, size))
    slope, trial, trial_slope = np.empty(size), np.empty(size), np.empty(size)
    for sample in range(len(states)):
        for step in range(sample * substeps, (sample + 1) * substeps):
            drift(x, parameters, structure, slope)
            for i in range(size):
                trial[i] = x[i] + slope[i] * dt + kicks[step, i]
            for j in range(len(varying)):
                parameters[varying[j]] = table[step + 1, j]
            drift(trial, parameters, structure, trial_slope)
            for i in range(size):
                x[i] += (slope[i] + trial_slope[i]) * dt / 2 + kicks[step, i]
        for i in range(size):
            states[sample, i] = x[i]
    return states
