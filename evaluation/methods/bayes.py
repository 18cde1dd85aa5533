"""Dynamical Bayesian inference, through the same ``infer`` that users call."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ...inference import Stream, infer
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
    fit = infer(phases, fs, **arguments_for(infer, settings))
    return {name: getattr(fit, name)(**arguments_for(getattr(fit, name), settings)) for name in tables}
