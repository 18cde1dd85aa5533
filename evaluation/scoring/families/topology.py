"""The links that a method finds against those in the equations, joint ones included.

Links are ranked by their p-value, or with none by the method's ``evidence``. One that has neither is not found, and
ranks as a link with no effect typically does: with a p-value of a half, or at the median of the links not found.
"""

import numpy as np

from ....common.arrays import Floats
from ...quantities.series import Quantities
from ..metric import Family, Focus, Metric
from ..ranking import placements, roc_curve


def link_keys(estimates: Quantities, truths: Quantities) -> list[str]:
    """Those of the truth and of the method, but for the links of a recording of which nothing is known."""
    present = truths["present"]
    unknown = {key for key, value in zip(present.keys, present.value[0, 0], strict=True) if np.isnan(value)}
    return [key for key in dict.fromkeys(present.keys + estimates["link_found"].keys) if key not in unknown]


def link_tests(estimates: Quantities, truths: Quantities) -> tuple[np.ndarray, Floats, np.ndarray]:
    """For each of `link_keys`: whether it was found, its p-value or NaN, and whether it exists."""
    keys = link_keys(estimates, truths)
    said = estimates["link_found"].select(keys).value > 0
    p_values = estimates["link_p"].select(keys).value if "link_p" in estimates else np.full(said.shape, np.nan)
    return said, p_values, np.broadcast_to(truths["present"].select(keys, 0.0).value[: len(said)] > 0, said.shape)


def link_doubts(estimates: Quantities, truths: Quantities) -> Floats:
    """The lower, the surer the method is of a link."""
    keys, (said, p_values, _) = link_keys(estimates, truths), link_tests(estimates, truths)
    if "link_p" in estimates:
        return np.nan_to_num(p_values, nan=0.5)
    if "link_evidence" not in estimates:
        return 1.0 - said
    doubts = -estimates["link_evidence"].select(keys).value
    rejected = doubts[np.isfinite(doubts) & ~said]
    return np.nan_to_num(doubts, nan=float(np.median(rejected)) if len(rejected) else np.inf)


def _ranking(p_values: Floats, real: np.ndarray) -> tuple[float, float, float]:
    if real.all() or not real.any():
        return np.nan, np.nan, np.nan
    _, false, true = roc_curve(-p_values, real)
    precision = true[1:] / (true[1:] + false[1:])
    area = placements(-p_values[real], -p_values[~real]).mean()
    return area, np.diff(true) @ precision / true[-1], (2 * true / (true + false + true[-1])).max()


def _score(estimates: Quantities, truths: Quantities, focus: Focus) -> dict[str, Floats]:
    said, _, real = link_tests(estimates, truths)
    hits, claimed, existing = (part.sum(axis=(1, 2)) for part in (said & real, said, real))
    doubts = link_doubts(estimates, truths)
    auroc, auprc, best = np.transpose(
        [_ranking(p.ravel(), exists.ravel()) for p, exists in zip(doubts, real, strict=True)]
    )
    with np.errstate(invalid="ignore"):
        f1, recall = 2 * hits / (claimed + existing), hits / existing
    exact, fdr = (said == real).all(axis=2).mean(axis=1), (claimed - hits) / np.maximum(claimed, 1)
    return {"f1": f1, "exact": exact, "fdr": fdr, "recall": recall, "auroc": auroc, "auprc": auprc, "best_f1": best}


FAMILIES = {
    "topology": Family(
        ("link_found", "link_p", "link_evidence"),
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
