"""Dynamical Bayesian inference, through the same functions that users call."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...inference import Fit, Stream, infer, infer_events, infer_states
from . import arguments_for


def check(settings: dict[str, Any], fs: float, size: int) -> None:
    options = arguments_for(Stream, settings)
    if size > 2 and options.get("basis", "auto") == "auto":  # That choice needs the data.
        options |= {"basis": [], "diffusion": None, "varying": None}
    if options["propagation"] == "auto":
        options.pop("step", None)
    Stream(fs, **options).feed(np.empty((0, size)))


def run(phases: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    return tables_of(infer(phases, fs, **_options(infer, settings)), settings, tables)


def run_signals(signals: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    from ...analysis import analyze  # Only scenarios with signals pay for this import.

    result = analyze(signals, fs, input="signals", **_options(analyze, settings | {"surrogates": 0}))
    return _untold(result.fit, result._fitted.refit, settings, tables) | {"phases": result.phases}


def run_states(states: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    own = {
        str(i): variables[:, np.isfinite(variables).any(axis=0)] for i, variables in enumerate(states.swapaxes(0, 1), 1)
    }

    def fit_with(changes: dict[str, Any]) -> Fit:
        return infer_states(own, fs, **_options(infer_states, settings) | changes)

    return _untold(fit_with({"ratios": None}), fit_with, settings, tables)


def run_events(events: Floats, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    def fit_with(changes: dict[str, Any]) -> Fit:
        return infer_events(list(events.T), **_options(infer_events, settings) | changes)

    return _untold(fit_with({"ratios": None}), fit_with, settings, tables)


def _options(function: Callable[..., Any], settings: dict[str, Any]) -> dict[str, Any]:
    return arguments_for(
        function, settings | {name: None for name in ("window", "order") if settings.get(f"own_{name}")}
    )


def _untold(
    fit: Fit, refit: Callable[[dict[str, Any]], Fit], settings: dict[str, Any], names: Iterable[str]
) -> dict[str, pd.DataFrame]:
    """A user does not know the true ratios, so locking is tested at those that the rates come nearest to."""
    from ...analysis.locking import SAMPLES, nearest_ratios, sync_table

    tables = tables_of(fit, settings, [name for name in names if name != "sync"])
    if "sync" in names:
        tables["sync"] = sync_table(fit, refit, nearest_ratios(fit), settings.get("samples", SAMPLES))
    return tables


def tables_of(fit: Fit, settings: dict[str, Any], names: Iterable[str]) -> dict[str, pd.DataFrame]:
    makers = {name: getattr(fit, name) for name in names if hasattr(fit, name)}
    return {name: make(**arguments_for(make, settings)) for name, make in makers.items()}
