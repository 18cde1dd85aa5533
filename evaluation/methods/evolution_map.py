"""Rosenblum and Pikovsky's index of direction, over the faster oscillator's period."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from ...common.arrays import Floats
from ...inference import evolution_map
from . import arguments_for


def run(phases: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    if "direction" not in tables:
        return {}
    return {"direction": evolution_map(phases, fs, **arguments_for(evolution_map, settings))}
