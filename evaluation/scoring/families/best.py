"""The best possible errors, where the simulator can compute them, and how far above them a method is."""

import numpy as np

from ....common.arrays import Floats
from ...quantities.series import Quantities
from ..metric import Family, Focus, Metric, mean_where
from .accuracy import accuracy, scored_links, scored_oscillators


def _score(estimates: Quantities, truths: Quantities, focus: Focus) -> dict[str, Floats]:
    scores = {}
    for name, pairing in ("strength", scored_links), ("frequency", scored_oscillators):
        if name in estimates and (bound := truths.get(f"least_{name}")):
            least = pairing(estimates[name], bound, focus)[1].value
            scores[name] = np.sqrt(mean_where(least**2, np.isfinite(least)))
            error = accuracy(*pairing(estimates[name], truths[name], focus))["rmse"]
            scores[f"{name}_ratio"] = error / np.where(scores[name] > 0, scores[name], np.nan)
    return scores


FAMILIES = {
    "best": Family(
        ("strength", "frequency"),
        {
            "strength": Metric("Best possible strength RMSE", "rad/s", "rms", np.nan),
            "strength_ratio": Metric("Strength RMSE over the best possible", "", "rms", np.nan),
            "frequency": Metric("Best possible frequency RMSE", "Hz", "rms", np.nan),
            "frequency_ratio": Metric("Frequency RMSE over the best possible", "", "rms", np.nan),
        },
        _score,
    )
}
