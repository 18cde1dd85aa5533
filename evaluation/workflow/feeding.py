"""Hand a method the data of a scenario in a form that it takes."""

from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...inference import InputError, phase_from_events
from ..configuration.scenario import Case


def run_on(
    case: Case, module: ModuleType, data: Floats, settings: dict[str, Any], tables: list[str]
) -> dict[str, pd.DataFrame]:
    """A method that knows only phases gets them filtered from the signals, drawn straight from event to event, or as
    the plain angles of the states."""
    fs, on_signals = case.sampling.fs, settings.get("takes") == "signals"
    if settings.get("takes") == "states" and case.seen_as != "states":
        raise InputError("it takes states, so give the scenario observe: states")
    if case.seen_as == "states" and hasattr(module, "run_states") and not settings.get("phase"):
        return module.run_states(data, fs, settings, tables)
    if case.seen_as == "states":
        given = {"states": data, "signals": data[:, :, 0]}.get(settings.get("takes", ""))
        return module.run(plain_angles(data) if given is None else given, fs, settings, tables)
    if case.seen_as == "phases":
        return module.run(np.cos(data) if on_signals else data, fs, settings, tables)
    if case.has_signals and on_signals:
        return module.run(data, fs, settings, tables)
    if case.has_signals and hasattr(module, "run_signals"):
        return module.run_signals(data, fs, settings, tables)
    if case.has_signals:
        from ...analysis import analyze  # Only scenarios with signals pay for this import.

        least = {"phase": settings.get("phase") or "wavelet", "basis": [], "propagation": "none", "surrogates": 0}
        options: Any = {name: settings.get(name) for name in ("order", "window")} | least
        taken = analyze(data, fs, input="signals", **options)
        phases, fs = taken.phases, taken.fs
    elif hasattr(module, "run_events") and not settings.get("phase"):
        return module.run_events(data, settings, tables)
    else:
        columns = [phase_from_events(times[np.isfinite(times)], fs, case.sampling.samples) for times in data.T]
        phases = pd.DataFrame(np.column_stack(columns), np.arange(case.sampling.samples) / fs)
        if on_signals:
            return module.run(np.nan_to_num(np.cos(phases.to_numpy())), fs, settings, tables)
    return module.run(phases.to_numpy(copy=True), fs, settings, tables) | {"phases": phases}


def plain_angles(states: Floats) -> Floats:
    """Of each oscillator's first two variables about the middle of their loop, once that is made round."""
    angles = []
    for x, y in states[:, :, :2].transpose(1, 2, 0):
        y = y - x * pd.Series(y).cov(pd.Series(x)) / np.nanvar(x)
        ends = np.nanquantile([x, y], [0.01, 0.99], axis=1)
        x, y = (np.array([x, y]) - ends.mean(axis=0)[:, None]) / np.ptp(ends, axis=0)[:, None]
        angle, known = np.arctan2(y, x), np.isfinite(x + y)
        angle[known] = np.unwrap(angle[known])
        angles.append(angle * np.sign(angle[known][-1] - angle[known][0]))
    return np.column_stack(angles)
