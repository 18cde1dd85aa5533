"""A simulator's truth as the quantities that are scored."""

from collections.abc import Mapping, Sequence

import numpy as np

from ...common.arrays import Floats
from ...simulators.gains import true_gains
from ...simulators.measures import Values, true_values
from ...simulators.systems.base import System
from .estimates import SOURCES
from .keys import link_key
from .series import Quantities, Series


def true_quantities(system: System, times: Floats, ratios: Sequence[str] = (), with_gains: bool = False) -> Quantities:
    gains = {"gain": true_gains(system, times)} if with_gains else {}
    return as_quantities(true_values(system, times, ratios) | gains)


def as_quantities(by_name: Mapping[str, Values]) -> Quantities:
    quantities = {}
    for name, values in by_name.items():
        key = link_key if name in ("present", "gain") else SOURCES[name.removeprefix("least_")].key
        quantities[name] = Series(
            tuple(key(*row) for row in values), np.column_stack([*values.values()])[None, :, :, None]
        )
    return quantities
