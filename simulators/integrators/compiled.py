"""The stochastic Heun scheme, compiled.

    x̃ = x + f(x, t) dt + G(x, t) dW
    x ← x + (f(x, t) + f(x̃, t + dt)) dt/2 + (G(x, t) + G(x̃, t + dt)) dW/2

It converges to Stratonovich's solution, and with additive noise has strong order 1 and weak order 2.

The drift is compiled apart and called through a pointer. Inlining it would leave numba's cache of the
scheme standing after an edit to the drift.
"""

from functools import cache
from typing import Any

import numpy as np
from numba import njit, types

from ...common.arrays import Floats, Integers
from ...common.compiling import announce_compiling
from ..schedules import evaluate
from ..sde import Drift, Sde

VECTOR, TABLE = types.float64[::1], types.float64[:, ::1]
DRIFT = types.void(VECTOR, VECTOR, types.intp[:, ::1], VECTOR)
_SIGNATURE = TABLE(
    types.FunctionType(DRIFT),
    VECTOR,
    VECTOR,
    types.intp[:, ::1],
    types.intp[::1],
    TABLE,
    types.float64,
    TABLE,
    TABLE,
    types.intp,
    types.intp,
)


def integrate(sde: Sde, state: Floats, start: float, dt: float, increments: Floats, substeps: int) -> Floats:
    varying = sde.varying
    table = evaluate([sde.schedules[i] for i in varying], start + dt * np.arange(len(increments) + 1))
    heun = compiled(_heun, _SIGNATURE)
    return heun(
        compiled_drift(sde),
        state.copy(),
        sde.parameters(start),
        sde.structure,
        varying,
        table,
        dt,
        increments,
        np.ascontiguousarray(sde.diffusion, dtype=float),
        substeps,
        sde.outputs,
    )


def compiled_drift(sde: Sde) -> Any:
    return sde.compile(DRIFT) if sde.compile else compiled(sde.drift, DRIFT)


@cache
def compiled(function: Any, signature: Any) -> Any:
    announce_compiling()
    try:
        return njit(signature, cache=True, error_model="numpy")(function)
    except RuntimeError:  # Neither the install nor the user's cache folder can be written to.
        return njit(signature, error_model="numpy")(function)


def _heun(
    drift: Drift,
    x: Floats,
    parameters: Floats,
    structure: Integers,
    varying: Integers,
    table: Floats,
    dt: float,
    increments: Floats,
    diffusion: Floats,
    substeps: int,
    outputs: int,
) -> Floats:
    size, noises = diffusion.shape
    states = np.empty((len(increments) // substeps, size))
    slope, trial, trial_slope = np.empty(outputs), np.empty(size), np.empty(outputs)
    kick, (rows, columns) = np.empty(size), np.nonzero(diffusion)
    for sample in range(len(states)):
        for step in range(sample * substeps, (sample + 1) * substeps):
            for i in range(size):
                kick[i] = 0.0
            for k in range(len(rows)):
                kick[rows[k]] += diffusion[rows[k], columns[k]] * increments[step, columns[k]]
            drift(x, parameters, structure, slope)
            for k in range(outputs - size):
                slope[k // noises] += slope[size + k] * increments[step, k % noises] / dt
            for i in range(size):
                trial[i] = x[i] + slope[i] * dt + kick[i]
            for j in range(len(varying)):
                parameters[varying[j]] = table[step + 1, j]
            drift(trial, parameters, structure, trial_slope)
            for k in range(outputs - size):
                trial_slope[k // noises] += trial_slope[size + k] * increments[step, k % noises] / dt
            for i in range(size):
                x[i] += (slope[i] + trial_slope[i]) * dt / 2 + kick[i]
        for i in range(size):
            states[sample, i] = x[i]
    return states
