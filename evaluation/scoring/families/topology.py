"""The links that a method finds against those in the equations, joint ones included.

A link that a method does not list is not found, and ranks last.
"""

import numpy as np

from ....simulators.spec import Floats
from ...quantities.series import Quantities
from ..metric import Family, Focus, Metric
from ..ranking import placements, roc_curve


def link_keys(estimates: Quantities, truths: Quantities) -> list[str]:
    return list(dict.fromkeys(truths["present"].keys + estimates["link_found"].keys))


def link_tests(estimates: Quantities, truths: Quantities) -> tuple[np.ndarray, Floats, np.ndarray]:
    """For each of `link_keys`: whether it was found, its p-value, and whether it exists."""
    keys = link_keys(estimates, truths)
    said = estimates["link_found"].select(keys).value > 0
    p_values = np.nan_to_num(estimates["link_p"].select(keys).value, nan=1.0) if "link_p" in estimates else 1.0 - said
    return said, p_values, np.broadcast_to(truths["present"].select(keys, 0.0).value[: len(said)] > 0, said.shape)


def _ranking(p_values: Floats, real: np.ndarray) -> tuple[float, float, float]:
    if real.all() or not real.any():
        return np.nan, np.nan, np.nan
    _, false, true = roc_curve(-p_values, real)
    precision = true[1:] / (true[1:] + false[1:])
    area = placements(-p_values[real], -p_values[~real]).mean()
    return area, np.diff(true) @ precision / true[-1], (2 * true / (true + false + true[-1])).max()


def _score(estimates: Quantities, truths: Quantities, focus: Focus) -> dict[str, Floats]:
    said, p_values, real = link_tests(estimates, truths)
    hits, found, existing = (part.sum(axis=(1, 2)) for part in (said & real, said, real))
    auroc, auprc, best = np.transpose([_ranking(p.ravel(), own.ravel()) for p, own in zip(p_values, real, strict=True)])
    with np.errstate(invalid="ignore"):
        f1, recall = 2 * hits / (found + existing), hits / existing
    exact, fdr = (said == real).all(axis=2).mean(axis=1), (found - hits) / np.maximum(found, 1)
    return {"f1": f1, "exact": exact, "fdr": fdr, "recall": recall, "auroc": auroc, "auprc": auprc, "best_f1": best}


FAMILIES = {
    "topology": Family(
        ("link_found", "link_p"),
        {
            "f1": Metric("Links: F1", "", "bounded", 1.0, "Topology"),
            "exact": Metric("Links: exactly the true set", "", "share", 1.0),
            "fdr": Metric("Links: false discoveries", "", "share", 0.0),
            "recall": Metric("Links: found", "", "share", 1.0),
            "auroc": Metric("Links: AUROC", "", "bounded", 1.0),
            "auprc": Metric("Links: AUPRC", "", "bounded", 1.0),
            "best_f1": Metric("Links: F1 at the best threshold", "", "bounded", 1.0),
        },
        _score,
    ),
}
