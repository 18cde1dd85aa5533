"""A fit as a scenario that the simulators take: its equations, their course in time, and how they were observed."""

import json
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...common.checks import InputError
from ...common.sensors import Sensor
from ..conclude.estimates import Estimates
from ..conclude.residuals import course_of
from ..model.flags import Flag
from ..model.turns import unwrapped
from ..observe.recorded import Recorded

MAX_STEP_ANGLE = 0.1
"""In radians, by which any term may turn in one step of the integration."""
SETTLING_CYCLES = 10


def scenario_of(estimates: Estimates) -> dict[str, Any]:
    rows, trials = estimates.rows, estimates.experiment.trials
    if not len(rows.times):
        raise InputError("this fit has no windows yet, so there is no model to simulate")
    sensors = [Sensor()] * len(estimates.names)
    recorded = estimates.recorded or Recorded(estimates.settings.fs, rows.starts[-1] + estimates.window, sensors)
    duration = trials.longest if trials else recorded.duration
    rates = pd.DataFrame(np.abs(rows.velocities))
    oscillators = [
        {"name": name}
        | (
            {"cycles": _cycles(estimates, i)}
            if name in estimates.experiment.drives
            else {"terms": _terms(estimates, i)}
        )
        for i, name in enumerate(estimates.names)
    ]
    fastest = float(np.nanmax([*np.abs(rows.basis.waves) @ rates.max().fillna(0), *rates.max()]))
    scenario = {
        "system": {"kind": "equations", "oscillators": oscillators, "noise": _noise(estimates)},
        "sampling": {
            "duration": duration,
            "fs": float(recorded.fs),
            "substeps": max(int(np.ceil(fastest / recorded.fs / MAX_STEP_ANGLE)), 1),
            "burn_in": min(SETTLING_CYCLES * 2 * np.pi / max(rates.median().min(), 1e-300), duration),
        },
        "sensors": [{key: value for key, value in asdict(sensor).items() if value} for sensor in recorded.sensors],
        "scoring": {"step": estimates.settings.stride / estimates.settings.fs},
    }
    scenario |= {"trials": np.diff(trials.edges).tolist()} if trials else {}
    return json.loads(json.dumps(scenario))  # Nothing but dicts, lists, text and Python's numbers.


def scenario_doubts(estimates: Estimates) -> list[str]:
    if not (count := sum(Flag.UNIDENTIFIABLE in flags for flags in estimates.flags)):
        return []
    return [
        f"The data do not fix the coefficients of {count} of the {len(estimates.flags)} windows, which are flagged "
        "unidentifiable. The scenario holds one of many models that fit there, and may behave unlike the record."
    ]


def _terms(estimates: Estimates, target: int) -> dict[str, Any]:
    rows, (kind, times, means) = estimates.rows, course_of(estimates, target)
    return {
        str(term): float(values[0])
        if np.ptp(values) <= 1e-9 * abs(values[0])
        else {"kind": kind, "times": times.tolist(), "values": values.tolist()}
        for term, values in zip(rows.basis.equations[target], means.T, strict=True)
        if values.any() or str(term) == "const"
    }


def _cycles(estimates: Estimates, drive: int) -> list[float]:
    """The times at which a drive's phase passes 0."""
    if given := estimates.experiment.drives[estimates.names[drive]]:
        return given.marks.tolist()
    assert estimates.trace is not None  # A stream has no drives.
    phase = unwrapped(estimates.trace.phases[:, drive])
    known = np.flatnonzero(np.isfinite(phase))
    turns = np.maximum.accumulate(phase[known]) / (2 * np.pi)
    return np.interp(np.arange(np.ceil(turns[0]), turns[-1]), turns, known / estimates.trace.fs).tolist()


def _noise(estimates: Estimates) -> list[Any]:
    """The median intensities, with the mean correlations. Unlike the medians of a matrix, they make a covariance."""
    matrices: Floats = np.array([result.noise for result in estimates.rows.results])
    each = np.maximum(np.einsum("rii->ri", matrices), 0)
    typical = np.array(pd.DataFrame(each).median().fillna(0))
    typical[list(estimates.settings.drivers)] = 0
    whole = np.isfinite(matrices).all(axis=(1, 2)) & (each > 0).all(axis=1)
    if not whole.any():
        return typical.tolist()
    scale = np.sqrt(typical / each[whole])
    mean = (matrices[whole] * scale[:, :, None] * scale[:, None, :]).mean(axis=0)
    return ((mean + mean.T) / 2).tolist()
