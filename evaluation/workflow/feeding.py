"""Hand a method the data of a scenario in a form that it takes."""

from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...inference import InputError, phase_from_events
from ..configuration.scenario import Case


def run_on(
    case: Case, module: ModuleType, data: Floats, settings: dict[str, Any], tables: list[str], known: dict[str, Any]
) -> dict[str, pd.DataFrame]:
    """A method that knows only phases gets those of `phases_for`, which ``known`` keeps for its next settings."""
    fs, takes = case.sampling.fs, settings.get("takes")
    if takes == "states" and case.seen_as != "states":
        raise InputError("it takes states, so give the scenario observe: states")
    if case.seen_as == "states" and hasattr(module, "run_states") and not settings.get("phase"):
        return module.run_states(data, fs, settings, tables)
    if case.seen_as == "states" and takes:
        return module.run(data if takes == "states" else data[:, :, 0], fs, settings, tables)
    if case.has_signals and takes:
        return module.run(data, fs, settings, tables)
    if case.has_signals and hasattr(module, "run_signals"):
        return module.run_signals(data, fs, settings, tables)
    if case.seen_as == "events" and hasattr(module, "run_events") and not settings.get("phase"):
        return module.run_events(data, settings, tables)
    if (key := repr([settings.get(name) for name in ("phase", "order", "window")])) not in known:
        known[key] = phases_for(case, data, settings)
    phases, fs = known[key]
    if takes:
        return module.run(np.nan_to_num(np.cos(phases.to_numpy())), fs, settings, tables)
    taken = {"phases": phases} if case.has_signals or case.seen_as == "events" else {}
    return module.run(data if case.seen_as == "phases" else phases.to_numpy(copy=True), fs, settings, tables) | taken


def phases_for(case: Case, data: Floats, settings: dict[str, Any]) -> tuple[pd.DataFrame, float]:
    """By time, and their rate: filtered from signals, drawn straight from event to event, or the angles of states."""
    fs = case.sampling.fs
    if case.has_signals:
        from ...analysis import analyze  # Only scenarios with signals pay for this import.

        least = {"phase": settings.get("phase") or "wavelet", "basis": [], "propagation": "none", "surrogates": 0}
        options: Any = {name: settings.get(name) for name in ("order", "window")} | least
        taken = analyze(data, fs, input="signals", **options)
        return taken.phases, taken.fs
    if case.seen_as == "events":
        data = np.column_stack([phase_from_events(own[np.isfinite(own)], fs, case.sampling.samples) for own in data.T])
    phases = plain_angles(data) if case.seen_as == "states" else data
    return pd.DataFrame(phases, np.arange(len(phases)) / fs, copy=False), fs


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
