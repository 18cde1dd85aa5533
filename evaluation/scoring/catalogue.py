"""Every metric, by the family name that a scenario lists. A metric is named ``family_part``."""

from collections.abc import Sequence
from typing import get_args

import numpy as np

from ...common.arrays import Floats
from ...common.discovery import modules
from ..configuration.method import Tunable
from ..quantities import estimates as usual
from ..quantities.series import Quantities
from .metric import Family, Focus, Metric

FAMILIES: dict[str, Family] = {
    name: family for module in modules("evaluation.scoring.families") for name, family in module.FAMILIES.items()
}
SOURCES = usual.SOURCES | {name: source for family in FAMILIES.values() for name, source in family.sources.items()}
GOALS = {"frequency": "rmse", "strength": "rmse", "direction": "rmse", "sync": "accuracy", "topology": "f1"}
"""The families for which a method can be tuned, each with the metric that decides."""
METRICS = {f"{name}_{part}": metric for name, family in FAMILIES.items() for part, metric in family.metrics.items()} | {
    **{
        f"{name}_best_{setting}": Metric(f"Best {setting} for {name}", "s" * (setting == "window"), "mean", np.nan)
        for name in GOALS
        for setting in get_args(Tunable)
    },
    **{
        f"{name}_at_edge": Metric(f"Best setting for {name} at the edge of its grid", "", "mean", np.nan)
        for name in GOALS
    },
    "flagged": Metric("Flagged", "", "share", 0.0),
    "missing": Metric("No estimate", "", "share", 0.0),
}
_OPTIONAL = (
    "flagged",
    "threshold",
    "cost",
    "link_p",
    "link_evidence",
    "phase",
    *(SOURCES.keys() - usual.SOURCES.keys()),
)


def score(
    estimates: Quantities, truth: Quantities, families: Sequence[str], focus: Focus, replicates: int
) -> dict[str, Floats]:
    """Each metric with one value a replicate. Errors leave out the times that ``missing`` counts."""
    scores = {}
    for name in families:
        family = FAMILIES[name]
        if family.quantities[0] in estimates:
            parts = family.score(estimates, truth, focus)
            scores |= {f"{name}_{part}": values for part, values in parts.items()}
    if "flagged" in estimates:
        scores["flagged"] = estimates["flagged"].value.mean(axis=(1, 2))
    needed = [name for name in estimates if name not in _OPTIONAL and not name.startswith(usual.NEAREST)]
    absent = [np.isnan(estimates[name].value).all(axis=2) for name in needed]
    if absent:
        scores["missing"] = np.any(absent, axis=0).mean(axis=1)
    else:  # A method that ran, and gave nothing that this scenario scores, has not failed.
        scores["missing"] = (
            np.where(np.isnan(estimates["cost"].value[:, 0, 0]), 1, np.nan)
            if "cost" in estimates
            else np.ones(replicates)
        )
    return scores
