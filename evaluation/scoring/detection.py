"""How often a test fires where there is something to find, and where there is not."""

import numpy as np

from ...simulators.spec import Floats
from ..series import Quantities
from .metric import Family, Focus, Metric, mean_where


def _links(estimates: Quantities, truths: Quantities, focus: Focus) -> dict[str, Floats]:
    if "strength" not in truths:
        return {}
    said = estimates["link_found"]
    real = truths["strength"].select(said.keys, 0.0).value > 0
    return {"false_positives": mean_where(said.value > 0, ~real), "power": mean_where(said.value > 0, real)}


def _direction(estimates: Quantities, truths: Quantities, focus: Focus) -> dict[str, Floats]:
    if "direction" not in truths:
        return {}
    said = estimates["direction_found"]
    return {"false_positives": mean_where(said.value > 0, np.isnan(truths["direction"].select(said.keys).value))}


LINK_TEST = Family(
    ("link_found",),
    {
        "false_positives": Metric("Coupling test: false positives", "", "share", np.nan),
        "power": Metric("Coupling test: power", "", "share", 1.0),
    },
    _links,
)
DIRECTION_TEST = Family(
    ("direction_found",),
    {"false_positives": Metric("Direction test: false positives", "", "share", np.nan)},
    _direction,
)
