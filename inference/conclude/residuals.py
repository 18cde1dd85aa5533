"""What the fitted equations leave unexplained of the measured phases, step by step and cycle by cycle."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...common.checks import InputError
from ..model.turns import unwrapped
from .estimates import Estimates


class Cycles(NamedTuple):
    """The start and the length of each in seconds, and its residual in radians. A gap makes the last two NaN."""

    starts: Floats
    lengths: Floats
    residuals: Floats


def course_of(estimates: Estimates, target: int) -> tuple[str, Floats, Floats]:
    """An equation's coefficients at each of some times, as a ``ramp`` through them or as ``steps`` from each on.

    A smoothed course is a ramp through its blocks. Otherwise each row holds until halfway to the next.
    """
    rows = estimates.rows
    if rows.courses:
        return "ramp", *rows.courses[target]
    means = rows.mean[:, rows.basis.equation == target]
    if not (known := np.isfinite(means).all(axis=1)).any():
        raise InputError(f"no window gave an equation for {estimates.names[target]!r}, so it cannot be simulated")
    centres = rows.times[known]
    return "steps", np.append(0, (centres[1:] + centres[:-1]) / 2), means[known]


def step_residuals(estimates: Estimates, target: int) -> Floats:
    """Each step of the trace's phase, less the drift over that step by the trapezoid rule."""
    if (trace := estimates.trace) is None:
        raise InputError("a stream does not keep the phases that residuals need; pass the record to infer")
    phases, times = trace.phases, np.arange(len(trace.phases)) / trace.fs
    if trials := estimates.experiment.trials:
        times -= (trials.edges[:-1] - trials.delays)[np.searchsorted(trials.edges[1:-1], times, "right")]
    kind, knots, means = course_of(estimates, target)
    drift, step_of = np.zeros(len(times)), np.searchsorted(knots[1:], times, "right")
    for term, values in zip(estimates.rows.basis.equations[target], means.T, strict=True):
        if values.any():
            involved = np.flatnonzero(term.wave)  # A gap in any other phase does not matter.
            shape = (np.sin if term.function == "sin" else np.cos)(phases[:, involved] @ np.take(term.wave, involved))
            drift += shape * (np.interp(times, knots, values) if kind == "ramp" else values[step_of])
    return np.diff(unwrapped(phases[:, target])) - (drift[1:] + drift[:-1]) / (2 * trace.fs)


def cycles_of(estimates: Estimates, target: int, steps: Floats) -> Cycles:
    """From the target's `step_residuals`."""
    assert estimates.trace is not None
    phase, fs = unwrapped(estimates.trace.phases[:, target]), estimates.trace.fs
    if len(known := np.flatnonzero(np.isfinite(phase))) < 2:
        return Cycles(*np.empty((3, 0)))
    way = np.sign(np.nansum(np.diff(phase))) or 1.0
    turns = way * phase[known] / (2 * np.pi)
    levels = np.arange(np.floor(turns[0]) + 1, turns.max())
    after = np.searchsorted(np.maximum.accumulate(turns), levels)
    places = known[after] - (turns[after] - levels) / (turns[after] - turns[after - 1])

    def over_cycles(values: Floats) -> Floats:
        return np.diff(np.interp(places, np.arange(len(values) + 1), np.append(0, np.cumsum(values))))

    is_gap = ~np.isfinite(steps)
    whole = np.where(over_cycles(1.0 * is_gap) > 0, np.nan, 1)
    return Cycles(places[:-1] / fs, whole * np.diff(places) / fs, whole * way * over_cycles(np.where(is_gap, 0, steps)))


def residual_table(estimates: Estimates) -> pd.DataFrame:
    tables = []
    for i, name in enumerate(estimates.names):
        if i not in estimates.settings.drivers:
            starts, lengths, residuals = cycles_of(estimates, i, step_residuals(estimates, i))
            noise = pd.Series([result.noise[i, i] for result in estimates.rows.results]).median()
            columns = {"length": lengths, "residual": residuals, "sd": np.sqrt(noise * pd.Series(lengths).mean())}
            tables.append(pd.DataFrame({"time": starts, "oscillator": name, **columns}).dropna(subset="residual"))
    return pd.concat(tables, ignore_index=True)
