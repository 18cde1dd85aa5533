"""Scenarios whose methods get waveforms: the phases taken from them, and the truth about those."""

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...simulators.simulation import Simulation
from ..configuration.scenario import Case
from .series import Quantities, Series

PHASE_STEP = 0.77
"""Seconds between the samples at which phases are compared. It is in step with none of the rhythms."""


def phase_series(phases: Floats, fs: float) -> Series:
    return Series(_names(phases), phases[None, :: _every(fs), :, None].copy())


def taken_phases(phases: pd.DataFrame, case: Case) -> Series:
    """A method's phases, indexed by time at any rate, at the times of `phase_series`."""
    fs = case.sampling.fs
    times = np.arange(0, case.sampling.samples, _every(fs)) / fs
    values = np.column_stack([np.interp(times, phases.index, column, right=np.nan) for column in phases.to_numpy().T])
    return Series(_names(values), values[None, :, :, None])


def realised_truth(run: Simulation, case: Case) -> Quantities:
    """This run's phases, and its mean rate in Hz over each cell of the grid."""
    edges = np.minimum(np.rint(np.arange(len(case.grid) + 1) * case.scoring.step * run.fs), len(run.phases) - 1).astype(
        int
    )
    rates = np.diff(run.phases[edges], axis=0) / np.diff(edges)[:, None] * run.fs / (2 * np.pi)
    return {"phase": phase_series(run.phases, run.fs), "rate": Series(_names(rates), rates[None, :, :, None])}


def _every(fs: float) -> int:
    return max(1, round(PHASE_STEP * fs))


def _names(columns: Floats) -> tuple[str, ...]:
    return tuple(str(i + 1) for i in range(columns.shape[1]))
