"""Verdicts on locking against the truth of the noiseless system.

A method gives a score from 0 to 1 as ``p_sync``, which for an index is its value, and a verdict as ``locked``.
A window with no score counts as a score of 0 and as not locked.
"""

import numpy as np

from ....common.arrays import Floats
from ...quantities.series import Quantities
from ..metric import Family, Focus, Metric, mean_where
from ..ranking import auc_pseudo_values, best_threshold


def verdicts(estimates: Quantities, truths: Quantities, name: str) -> tuple[Floats, np.ndarray]:
    """A quantity of the sync table, and whether the pair is truly locked, in one shape."""
    values = np.nan_to_num(estimates[name].select(truths["locked"].keys).value)
    return values, np.broadcast_to(truths["locked"].value[: len(values)] > 0, values.shape)


def _score(estimates: Quantities, truths: Quantities, focus: Focus) -> dict[str, Floats]:
    if "locked" not in truths or "locked" not in estimates:
        return {}
    scores, truth = verdicts(estimates, truths, "p_sync")
    said = verdicts(estimates, truths, "locked")[0] > 0
    metrics = {
        "accuracy": (said == truth).mean(axis=(1, 2)),
        "state": (said == truth).all(axis=2).mean(axis=1) if truth.shape[2] > 1 else np.full(len(said), np.nan),
        "detected": mean_where(said, truth),
        "false_alarms": mean_where(said, ~truth),
        "brier": ((scores - truth) ** 2).mean(axis=(1, 2)),
        "true_share": truth.mean(axis=(1, 2)),
        "value": scores.mean(axis=(1, 2)),
    }
    if truth.any() and not truth.all():
        metrics["auc"] = auc_pseudo_values(scores, truth)
        metrics["best_accuracy"] = ((scores >= best_threshold(scores, truth)) == truth).mean(axis=(1, 2))
    if "supported" in estimates:
        supported = verdicts(estimates, truths, "supported")[0]
        metrics |= {"supported": mean_where(supported, truth), "false_support": mean_where(supported, ~truth)}
    return metrics | {
        name: estimates[name].value.mean(axis=(1, 2)) for name in ("threshold", "slips") if name in estimates
    }


FAMILIES = {
    "sync": Family(
        ("p_sync", "locked", "supported", "threshold", "slips"),
        {
            "auc": Metric("Locking: AUC", "", "bounded", 1.0, joint=True, occasional=True),
            "accuracy": Metric("Locking: accuracy", "", "share", 1.0, "Locking"),
            "best_accuracy": Metric(
                "Locking: accuracy at the best threshold", "", "share", 1.0, joint=True, occasional=True
            ),
            "state": Metric("Locking: every ratio right", "", "share", 1.0),
            "brier": Metric("Locking: Brier score", "", "mean", 0.0),
            "detected": Metric("Locking: detected", "", "share", 1.0, occasional=True),
            "false_alarms": Metric("Locking: false alarms", "", "share", 0.0, occasional=True),
            "supported": Metric("Locking: detected with support", "", "share", 1.0, occasional=True),
            "false_support": Metric("Locking: false alarms with support", "", "share", 0.0, occasional=True),
            "true_share": Metric("Truly locked", "", "share", np.nan),
            "value": Metric("p_sync, or the index", "", "mean", np.nan),
            "threshold": Metric("Threshold of the index", "", "mean", np.nan),
            "slips": Metric("Slips in a window", "", "mean", np.nan),
        },
        _score,
    ),
}
