"""Dynamical Bayesian inference, through the same ``infer`` that users call."""

import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ...inference import InferenceWarning, InputError, Stream, infer
from ...simulators.spec import Floats


def check(settings: dict[str, Any], fs: float, shape: tuple[int, int]) -> None:
    if round(settings["window"] * fs) > shape[0]:
        raise InputError(f"the window of {settings['window']:g} s is longer than the run of {shape[0] / fs:g} s")
    Stream(fs, **settings).feed(np.empty((0, shape[1])))


def run(phases: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    with warnings.catch_warnings(action="ignore", category=InferenceWarning):  # The flags are scored.
        fit = infer(phases, fs, **settings)
    return {name: getattr(fit, name)() for name in tables}
