"""Every metric, by the family name that a scenario lists. A metric is named ``family_part``."""

from collections.abc import Sequence

import numpy as np

from ...common.discovery import modules
from ...simulators.spec import Floats
from ..quantities import estimates as usual
from ..quantities.series import Quantities
from .metric import Family, Focus, Metric

FAMILIES: dict[str, Family] = {
    name: family for own in modules("evaluation.scoring.families") for name, family in own.FAMILIES.items()
}
SOURCES = usual.SOURCES | {name: source for family in FAMILIES.values() for name, source in family.sources.items()}
METRICS = {f"{name}_{part}": metric for name, family in FAMILIES.items() for part, metric in family.metrics.items()} | {
    **{
        f"{name}_best_{setting}": Metric(f"Best {setting} for the {name}", unit, "mean", np.nan)
        for name in ("frequency", "strength")
        for setting, unit in (("window", "s"), ("pw", ""), ("width", ""))
    },
    "flagged": Metric("Flagged", "", "share", 0.0),
    "missing": Metric("No estimate", "", "share", 0.0),
}
_OPTIONAL = ("flagged", "threshold", "cost", "link_p", "phase", *(SOURCES.keys() - usual.SOURCES.keys()))


def score(
    estimates: Quantities, truth: Quantities, families: Sequence[str], focus: Focus, replicates: int
) -> dict[str, Floats]:
    """Each metric with one value a replicate. Errors leave out the times that ``missing`` counts."""
    scores = {}
    for name in families:
        family = FAMILIES[name]
        if family.quantities[0] in estimates:
            found = family.score(estimates, truth, focus)
            scores |= {f"{name}_{part}": values for part, values in found.items()}
    if "flagged" in estimates:
        scores["flagged"] = estimates["flagged"].value.mean(axis=(1, 2))
    absent = [np.isnan(series.value).all(axis=2) for name, series in estimates.items() if name not in _OPTIONAL]
    if absent:
        scores["missing"] = np.any(absent, axis=0).mean(axis=1)
    else:  # A method that ran, and gave nothing that this scenario scores, has not failed.
        scores["missing"] = (
            np.where(np.isnan(estimates["cost"].value[:, 0, 0]), 1, np.nan)
            if "cost" in estimates
            else np.ones(replicates)
        )
    return scores
