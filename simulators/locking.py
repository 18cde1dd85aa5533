"""True locking: what the system does with no noise and its parameters frozen."""

from collections.abc import Callable

import numpy as np

from ..common.arrays import Floats
from .integrators import integrator
from .schedules import evaluate
from .sde import Sde

RADIANS_A_STEP = 0.05
SUBSTEPS = 10
FIRST_CYCLES, DOUBLINGS = 16, 8


def noiseless_locking(
    sde: Sde,
    start: Floats,
    phases: Callable[[Floats, float], Floats],
    wave: Floats,
    times: Floats,
    fastest: float,
    steps_a_second: float = 0,
) -> Floats:
    """1 at each time at which ψ = wave · φ stays bounded, else 0.

    ``phases`` takes states and their time, and ``fastest`` is the top frequency in rad/s.
    """
    h = SUBSTEPS * RADIANS_A_STEP / max(fastest, 1e-9)
    substeps = max(SUBSTEPS, round(h * steps_a_second))
    _, first, which = np.unique(evaluate(sde.schedules, times).round(9), axis=0, return_index=True, return_inverse=True)
    verdicts = [
        _locks(sde.frozen(time), start, lambda states, time=time: phases(states, time) @ wave, h, substeps)
        for time in times[first].tolist()
    ]
    return np.array(verdicts, dtype=float)[which.ravel()]


def _locks(sde: Sde, state: Floats, difference: Callable[[Floats], Floats], h: float, substeps: int) -> bool:
    """Run for ever longer, until ψ has slipped two turns or has come to rest."""
    samples = round(FIRST_CYCLES * 2 * np.pi / RADIANS_A_STEP / SUBSTEPS) // 2 * 2
    travelled = 0.0
    for _ in range(DOUBLINGS):
        silence = np.zeros((samples * substeps, sde.diffusion.shape[1]))
        states = integrator("numba")(sde, state, 0.0, h / substeps, silence, substeps)
        psi = difference(states)
        travelled += psi[-1] - psi[0]
        if abs(travelled) > 4 * np.pi:
            return False
        # The taper averages out the wobble of ψ within a cycle.
        first, second = np.average(psi.reshape(2, -1), axis=1, weights=np.hanning(samples // 2) ** 2)
        if abs(second - first) < 1e-3:
            return True
        state, samples = states[-1], 2 * samples
    return abs(travelled) < 2 * np.pi
