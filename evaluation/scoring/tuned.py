"""A method at its best settings, chosen with the truth in hand: a bar that no user could reach."""

from collections.abc import Mapping, Sequence

import numpy as np

from ...common.arrays import Floats
from ..quantities.series import Quantities
from .catalogue import GOALS, METRICS, score
from .metric import Focus

BAND = "width"
LEVEL = 0.01
"""If the next value inward is worse by less than this share, an optimum at the edge of its grid is a plateau."""

Candidate = Mapping[str, float]


def tuned_scores(
    estimates: Quantities,
    truth: Quantities,
    candidates: Sequence[Candidate],
    families: Sequence[str],
    focus: Focus,
    replicates: int,
    duration: float,
) -> dict[str, Floats]:
    """Each family at the candidate that does best in it over all replicates, with that candidate's settings.

    A method that is tuned over its band has one for all families: that of the least error of the strength.
    """
    each: list[Quantities] = [{} for _ in candidates]
    for name, series in estimates.items():
        if "|" in name:
            each[int(name.partition("|")[0])][name.partition("|")[2]] = series
    best_scores = {}
    for goal in ["strength"] if BAND in candidates[0] else [name for name in families if name in GOALS]:
        scores = [score(estimate, truth, [goal], focus, replicates) for estimate in each]
        losses = np.array([_loss(scored, f"{goal}_{GOALS[goal]}") for scored in scores])
        if np.isnan(losses).all():
            continue
        best = int(np.nanargmin(losses))
        best_scores |= score(each[best], truth, families, focus, replicates) if BAND in candidates[0] else scores[best]
        notes = {f"best_{setting}": value for setting, value in candidates[best].items()}
        notes["at_edge"] = _at_edge(candidates, losses, best, duration)
        best_scores |= {f"{goal}_{name}": np.full(replicates, float(value)) for name, value in notes.items()}
    return best_scores or {"missing": np.ones(replicates)}


def _loss(scores: Mapping[str, Floats], name: str) -> float:
    """A candidate that leaves some times without an estimate has none, since its error would leave those out."""
    if name not in scores or scores["missing"].any():
        return np.nan
    metric = METRICS[name]
    return float(np.sqrt(np.mean(scores[name] ** 2)) if metric.pooling == "rms" else metric.ideal - scores[name].mean())


def _at_edge(candidates: Sequence[Candidate], losses: Floats, best: int, duration: float) -> bool:
    """Whether a wider grid might do better. No window is longer than the record, and no order below 1."""
    for setting, value in candidates[best].items():
        values = sorted({candidate[setting] for candidate in candidates})
        if setting in ("debiased", "order") or len(values) < 2 or (setting == "window" and value >= duration):
            continue
        if value in (values[0], values[-1]):
            inward = candidates.index({**candidates[best], setting: values[1 if value == values[0] else -2]})
            if not losses[inward] <= losses[best] * (1 + LEVEL):
                return True
    return False
