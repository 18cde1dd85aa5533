"""Bayesian inference, with the paper's surrogate test for each link."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from ...common.arrays import Floats
from ...inference import infer, surrogate_test
from . import arguments_for


def run(phases: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    if "coupling" not in tables:
        return {}
    return {
        "coupling": surrogate_test(
            phases, fs, **arguments_for(infer, settings) | arguments_for(surrogate_test, settings)
        )
    }
