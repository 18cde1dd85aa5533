"""Dynamical Bayesian inference, through the same ``infer`` that users call."""

import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ...inference import InferenceWarning, Stream, infer
from ...simulators.spec import Floats
from . import arguments_for


def check(settings: dict[str, Any], fs: float, size: int) -> None:
    Stream(fs, **arguments_for(infer, settings)).feed(np.empty((0, size)))


def run(phases: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    with warnings.catch_warnings(action="ignore", category=InferenceWarning):  # The flags are scored.
        fit = infer(phases, fs, **arguments_for(infer, settings))
        return {name: getattr(fit, name)(**arguments_for(getattr(fit, name), settings)) for name in tables}
