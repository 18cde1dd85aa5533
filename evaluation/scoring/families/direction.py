"""The error of the directionality index, and how often its sign is right."""

import numpy as np

from ....common.arrays import Floats
from ...quantities.series import Quantities
from ..metric import Family, Focus, Metric, mean_where
from .accuracy import accuracy, accuracy_family, all_keys

CLEAR_DIRECTION = 0.1
"""The sign is scored where the true index is at least this far from 0."""


def _score(estimates: Quantities, truths: Quantities, focus: Focus) -> dict[str, Floats]:
    if "direction" not in truths:
        return {}
    estimate, truth = all_keys(estimates["direction"], truths["direction"], focus)
    right = np.sign(estimate.value) == np.sign(truth.value)
    return accuracy(estimate, truth) | {"sign": mean_where(right, np.abs(truth.value) >= CLEAR_DIRECTION)}


FAMILIES = {
    "direction": Family(
        ("direction",),
        accuracy_family("direction", "Direction", "", all_keys, "Direction").metrics
        | {"sign": Metric("Direction: right sign", "", "share", 1.0)},
        _score,
    ),
}
