"""The inference on trials that share one model, with its test against shuffled trials."""

from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

from ...common.arrays import Floats
from ...inference import Fit, infer, infer_signals
from . import arguments_for
from .bayes import tables_of


def run(phases: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    return tables_of(_fit(infer, phases, fs, settings), settings, tables)


def run_signals(signals: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    return tables_of(_fit(infer_signals, signals, fs, settings), settings, tables)


def _fit(function: Callable[..., Fit], data: Floats, fs: float, settings: dict[str, Any]) -> Fit:
    count = settings.get("trials", 1)
    trials = data[: len(data) // count * count].reshape(count, -1, data.shape[1]).swapaxes(1, 2) if count > 1 else data
    return function(trials, fs, **arguments_for(function, settings | {"window": None, "step": None}))
