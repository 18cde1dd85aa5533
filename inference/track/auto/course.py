"""What the blocks say of one coefficient, and what one model of its course makes of that."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from ....common.arrays import Floats, Integers
from ...model.compiled import kernel
from ...model.tuning import Tuning
from ...observe.likelihood import Observations


class Course(NamedTuple):
    """A posterior mean and variance in each block, and the log odds of the model behind them."""

    odds: float
    mean: Floats
    variance: Floats


@dataclass(frozen=True)
class Scores:
    """Block b gives the coefficient a score t_b and a precision p_b. A ``sparse`` one may be zero throughout."""

    t: Floats
    p: Floats
    sparse: bool
    tuning: Tuning

    @cached_property
    def total(self) -> float:
        return float(self.p.sum())

    @cached_property
    def mean(self) -> float:
        return float(self.t.sum()) / self.total

    @cached_property
    def centred(self) -> Floats:
        """The scores of the deviation from the mean, so that the models differ in the shape of the path alone."""
        return self.t - self.p * self.mean

    @cached_property
    def spread(self) -> float:
        """The prior variance of the path about its mean."""
        starts = stretch_starts(len(self.t), self.tuning.spread_stretches)
        squares = np.add.reduceat(self.centred, starts) ** 2 / np.maximum(np.add.reduceat(self.p, starts), 1e-300)
        return float(squares.sum() + self.tuning.slab_variance) / self.total

    @cached_property
    def level(self) -> float:
        """The log evidence of one unknown level. Every evidence is relative to a path that is known to be the mean."""
        return -math.log1p(self.spread * self.total) / 2

    @cached_property
    def against_change(self) -> float:
        """What a changing path's log evidence must exceed to be as likely as a constant, before its own kind's odds."""
        tuning = self.tuning
        if not self.sparse:
            return self.level - math.log(tuning.frequency_odds)
        zero = -(self.mean**2) * self.total / 2 - math.log(tuning.slab_odds)
        return float(np.logaddexp(self.level, zero)) - math.log(tuning.term_odds)


@lru_cache(maxsize=32)
def stretch_starts(blocks: int, most: int) -> Integers:
    """Of at ``most`` so many stretches of like length."""
    return np.arange(count := min(most, blocks)) * blocks // count


def conditional(data: Observations, mean: Floats, k: int, tuning: Tuning) -> Scores:
    """Of coefficient k, with the others at ``mean``. The first is the frequency."""
    return Scores(*_held(data.J, data.eta, np.ascontiguousarray(mean), k), k > 0, tuning)


@kernel
def _held(J: Floats, eta: Floats, mean: Floats, k: int) -> tuple[Floats, Floats]:
    score, precision = np.empty(len(J)), np.empty(len(J))
    for block in range(len(J)):
        others = 0.0
        for j in range(mean.shape[1]):
            others += J[block, k, j] * mean[block, j]
        precision[block] = J[block, k, k]
        score[block] = eta[block, k] - others + precision[block] * mean[block, k]
    return score, precision


def mixture(courses: list[Course], weights: Floats) -> tuple[Floats, Floats]:
    """The mean and the variance of a weighted mixture."""
    means, variances = np.array([course.mean for course in courses]), np.array([course.variance for course in courses])
    shares = weights / weights.sum()
    mean = shares @ means
    return mean, shares @ (variances + (means - mean) ** 2)
