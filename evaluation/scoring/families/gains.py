"""Who follows whom in a locked pair or cluster."""

import numpy as np

from ....common.arrays import Floats
from ...quantities.estimates import Source
from ...quantities.keys import link_key
from ...quantities.series import Quantities
from ..metric import Family, Focus, Metric, mean_where
from .accuracy import accuracy

CLOSE = 0.2


def _score(estimates: Quantities, truths: Quantities, focus: Focus) -> dict[str, Floats]:
    """A follower that gets no gain counts as missed."""
    truth = truths["gain"]
    estimate, said = (estimates[name].select(truth.keys) for name in ("gain", "gain_found"))
    follows, leads = truth.value > 1e-6, np.abs(truth.value) <= 1e-6
    error = estimate.value / np.where(follows, truth.value, np.nan) - 1
    return {
        "within": mean_where(np.abs(error) <= CLOSE, follows),
        "bias": mean_where(error, np.isfinite(error)),
        "coverage": accuracy(estimate, truth)["coverage"],
        "power": mean_where(said.value > 0, follows),
        "false_positives": mean_where(said.value > 0, leads),
    }


FAMILIES = {
    "gain": Family(
        ("gain", "gain_found"),
        {
            "within": Metric(f"Gain within {CLOSE:.0%}", "", "share", 1.0),
            "bias": Metric("Gain: relative bias", "", "mean", 0.0, occasional=True),
            "coverage": Metric("Gain coverage", "", "share", 0.95, occasional=True),
            "power": Metric("A follower is said to follow", "", "share", 1.0),
            "false_positives": Metric("A leader is said to follow", "", "share", 0.0),
        },
        _score,
        {
            name: Source("gains", ("source", "target"), link_key, column)
            for name, column in (("gain", "gain"), ("gain_found", "significant"))
        },
    )
}
