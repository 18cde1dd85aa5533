"""Dynamical Bayesian inference, through the same ``infer`` and ``analyze`` that users call."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ...inference import Fit, Stream, infer
from ...simulators.spec import Floats
from . import arguments_for


def check(settings: dict[str, Any], fs: float, size: int) -> None:
    options = arguments_for(infer, settings)
    if size > 2 and options.get("basis", "auto") == "auto":  # That choice needs the data.
        options |= {"basis": [], "diffusion": None, "varying": None}
    if options["propagation"] == "auto":
        options.pop("step", None)
    Stream(fs, **options).feed(np.empty((0, size)))


def run(phases: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    return _tables(infer(phases, fs, **arguments_for(infer, settings)), settings, tables)


def run_signals(signals: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    from ...analysis import analyze  # Only scenarios with waveforms pay for this import.

    options = arguments_for(analyze, settings | {"ratio": settings.get("ratios"), "surrogates": 0})
    result = analyze(signals, fs, input="signals", **options)
    return _tables(result.fit, settings, tables) | {"phases": result.phases}


def _tables(fit: Fit, settings: dict[str, Any], names: Iterable[str]) -> dict[str, pd.DataFrame]:
    return {name: getattr(fit, name)(**arguments_for(getattr(fit, name), settings)) for name in names}
