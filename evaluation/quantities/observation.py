"""Scenarios whose methods get waveforms: the signals, the phases taken from them, and the truth about both."""

import numpy as np

from ...simulators.simulation import Simulation
from ...simulators.spec import Floats
from ...simulators.wiener import child
from ..configuration.scenario import Case
from .series import Quantities, Series

PHASE_STEP = 0.77
"""Seconds between the samples at which phases are compared. It is in step with none of the rhythms."""


def observed(run: Simulation, case: Case, seed: np.random.SeedSequence) -> Floats:
    """What the methods get: the phases, or their waveforms."""
    if not case.waveforms:
        return run.phases
    rng = np.random.default_rng(child(seed, 4))
    return np.column_stack(
        [own.render(phase, run.fs, rng) for own, phase in zip(case.waveforms, run.phases.T, strict=True)]
    )


def phase_series(phases: Floats, fs: float) -> Series:
    return Series(_names(phases), phases[None, :: max(1, round(PHASE_STEP * fs)), :, None].copy())


def realised_truth(run: Simulation, case: Case) -> Quantities:
    """This run's phases, and its mean rate in Hz over each cell of the grid."""
    edges = np.minimum(np.rint(np.arange(len(case.grid) + 1) * case.scoring.step * run.fs), len(run.phases) - 1).astype(
        int
    )
    rates = np.diff(run.phases[edges], axis=0) / np.diff(edges)[:, None] * run.fs / (2 * np.pi)
    return {"phase": phase_series(run.phases, run.fs), "rate": Series(_names(rates), rates[None, :, :, None])}


def _names(columns: Floats) -> tuple[str, ...]:
    return tuple(str(i + 1) for i in range(columns.shape[1]))
