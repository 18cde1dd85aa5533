"""Whether one score got worse: by more than matters, by more than chance, or grossly."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr, stdtrit

from ...common.arrays import Floats
from ..scoring.metric import Metric
from .matching import Score

RELATIVE_TOLERANCE, ABSOLUTE_TOLERANCE = 0.05, 0.02
"""The loss that does not matter: of an error, and of a share. That of a bias is twice the first, of its RMSE."""
GROSS = 5
"""A loss of this many tolerances on the same data fails, with no test."""


@dataclass(frozen=True)
class Change:
    """``loss`` is how much further from the ideal the metric is, and ``error`` its standard error."""

    before: float
    after: float
    loss: float
    error: float = np.inf
    dof: int = 0

    @property
    def p_value(self) -> float:
        """One-sided, in the direction of the loss. One replicate gives none."""
        return float(stdtr(self.dof, -abs(self.loss) / self.error)) if self.dof else np.nan

    def least_loss(self, level: float) -> float:
        """That would be significant at this level."""
        return float(-stdtrit(self.dof, level) * self.error) if self.dof and level else np.inf


def default_tolerance(score: Score) -> float:
    if score.metric.pooling == "rms":
        return RELATIVE_TOLERANCE * float(np.sqrt(np.mean(score.before**2)))
    return ABSOLUTE_TOLERANCE if np.isnan(score.error) else 2 * RELATIVE_TOLERANCE * score.error


def gross_loss(score: Score, before: float, tolerance: float) -> float:
    """A quarter of an error, 0.1 of a share, or half of a bias's RMSE.

    It is less where that would let a score that should be high halve, or one that should be 0 double.
    """
    usual = default_tolerance(score)
    relative = max(abs(before), 2 * usual) if score.metric.ideal == 0 else before / 2
    return max(min(GROSS * usual, GROSS * tolerance, relative), tolerance)


def change(score: Score, tolerance: float) -> Change:
    before, after, metric = score.before, score.after, score.metric
    (old, old_terms), (new, new_terms) = _distance(before, metric), _distance(after, metric)
    loss = abs(new - metric.ideal) - abs(old - metric.ideal)
    if (fewest := min(len(before), len(after))) < 2:
        return Change(old, new, loss)
    # A few replicates of a share often agree by luck. No spread is taken to be below half the tolerance.
    floor = (tolerance / 2) ** 2
    if score.at.same_seeds:
        variance = max(np.var(new_terms - old_terms, ddof=1), floor) / fewest
    else:
        if metric.pooling in ("share", "bounded") and np.isin([*before, *after], [0, 1]).all():
            floor = np.var([*before, *after], ddof=1)
        variance = sum(max(np.var(terms, ddof=1), floor) / len(terms) for terms in (old_terms, new_terms))
    return Change(old, new, loss, float(np.sqrt(variance + 1e-300)), fewest - 1)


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
