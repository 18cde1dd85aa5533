"""Whether one metric got worse: by more than matters, and by more than chance."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr

from ...simulators.spec import Floats
from ..scoring.metric import Metric

RELATIVE_TOLERANCE, ABSOLUTE_TOLERANCE = 0.05, 0.02


@dataclass(frozen=True)
class Change:
    """``loss`` is how much further from the ideal the metric is. ``p_value`` is one-sided, in its direction."""

    before: float
    after: float
    loss: float
    p_value: float


def default_tolerance(metric: Metric, before: float, scale: float) -> float:
    """5% of an error, and 0.02 of a share. ``scale`` is the error that goes with a bias, or NaN."""
    if metric.pooling == "rms":
        return RELATIVE_TOLERANCE * before
    return ABSOLUTE_TOLERANCE if np.isnan(scale) else 2 * RELATIVE_TOLERANCE * scale


def change(before: Floats, after: Floats, metric: Metric, paired: bool, tolerance: float) -> Change:
    """From the replicates of both runs. Paired ones have the same seeds, in the same order."""
    (old, old_terms), (new, new_terms) = _distance(before, metric), _distance(after, metric)
    loss = abs(new - metric.ideal) - abs(old - metric.ideal)
    if min(len(before), len(after)) < 2:
        return Change(old, new, loss, np.nan)
    # A few replicates of a share often agree by luck. No spread is taken to be below half the tolerance.
    floor = (tolerance / 2) ** 2
    if paired:
        variance, dof = max(np.var(new_terms - old_terms, ddof=1), floor) / len(before), len(before) - 1
    else:
        if metric.pooling in ("share", "bounded") and np.isin([*before, *after], [0, 1]).all():
            floor = np.var([*before, *after], ddof=1)
        parts = np.array([max(np.var(terms, ddof=1), floor) / len(terms) for terms in (old_terms, new_terms)])
        variance, dof = parts.sum(), min(len(before), len(after)) - 1
    return Change(old, new, loss, float(stdtr(dof, -abs(loss) / np.sqrt(variance + 1e-300))))


def _distance(values: Floats, metric: Metric) -> tuple[float, Floats]:
    """The pooled value, and each replicate's linear share in its distance from the ideal."""
    if metric.pooling == "rms":
        pooled = float(np.sqrt(np.mean(values**2)))
        return pooled, values**2 / (2 * pooled + 1e-300)
    return float(values.mean()), values * (1 if values.mean() >= metric.ideal else -1)


def holm(p_values: Floats) -> Floats:
    """Adjusted so that the chance of any false alarm among them all is at most the level."""
    order = np.argsort(p_values)
    adjusted = np.empty_like(p_values)
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(len(p_values), 0, -1))
    return np.minimum(adjusted, 1)
