"""True gains: how hard each oscillator of a locked system is pulled towards each other one, at rest."""

import itertools

import numpy as np

from ..common.arrays import Floats
from ..common.terms import SLOW
from .measures import Values
from .systems.base import System

STEPS, STEP = 4000, 0.2
"""Of the way to the resting state. In one step, all the couplings together move the phases by so many radians."""


def true_gains(system: System, times: Floats) -> Values:
    """In 1/s by source and target. NaN where the system does not come to rest, and 0 where there is no coupling."""
    truth = system.truth(times)
    couplings = {(target, term): values for (target, term), values in truth.coefficients.items() if any(term.wave)}
    rows = np.column_stack([truth.omega, *couplings.values()])
    distinct, which = np.unique(rows.round(9), axis=0, return_inverse=True)
    waves = np.reshape([term.wave for _, term in couplings], (-1, system.size))
    acts = np.eye(system.size)[:, [target for target, _ in couplings]]
    shifts = np.array([np.pi / 2 * (term.function == "cos") for _, term in couplings])
    by_row = np.array([_at_rest(row[: system.size], row[system.size :], waves, shifts, acts) for row in distinct])
    return {
        (str(j + 1), str(i + 1)): by_row[which.ravel(), i, j] for j, i in itertools.permutations(range(system.size), 2)
    }


def _at_rest(omega: Floats, sizes: Floats, waves: Floats, shifts: Floats, acts: Floats) -> Floats:
    sizes = sizes * (np.abs(waves @ omega) < SLOW * np.abs(omega).min())
    phases, step = np.linspace(0, 0.1, len(omega)), STEP / max(float(np.abs(sizes) @ np.abs(waves).sum(axis=1)), 1e-9)
    rates = omega
    for _ in range(STEPS if sizes.any() else 0):
        rates = omega + acts @ (sizes * np.sin(waves @ phases + shifts))
        phases = phases + step * rates
    slopes = (acts * sizes * np.cos(waves @ phases + shifts)) @ waves
    is_at_rest = not (np.abs(sizes * (waves @ rates)) > 1e-6).any()
    # At n:m, the deviation is counted in the target's own phase.
    return slopes * rates / rates[:, None] if is_at_rest else np.full(slopes.shape, np.nan)
