"""A gross loss on other seeds, where the replicates are too few to show their own spread.

The spread is then assumed to be about the widest that the built-in scenarios have, and the replicates correct that
as far as they can. Each headline metric of a method is tested once, over all the variants of its scenario.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from ...common.arrays import Floats
from .matching import Score

SPREADS = {"rms": (0.45, 1.1), "bounded": (0.2, 0.3), "share": (0.2, 0.5), "mean": (0.2, 0.5)}
"""Standard deviations between replicates, of a score that averages many looks and of one that has few.

They go by the metric's pooling. That of an error is of its logarithm.
"""
MANY_LOOKS = 8
ASSUMED_REPLICATES = 8
"""The weight of the assumed spread, beside that of the replicates at hand."""
LEVEL = 0.1
"""Of each such test, as a share of the level of the whole gate."""
LEAST_LOG_RATIO, LEAST_SHARE = np.log(2), 0.4


def collapse(scores: Sequence[Score], alpha: float) -> tuple[bool, list[float]]:
    """Whether one metric's scores have collapsed, and for each the loss in its own unit that would count as that."""
    is_error = scores[0].metric.pooling == "rms"
    sides = [(_badness(score, score.before), _badness(score, score.after)) for score in scores]
    assumed = SPREADS[scores[0].metric.pooling][min(s.looks for s in scores) < MANY_LOOKS]
    runs = [values for both in sides for values in both]
    dof = ASSUMED_REPLICATES + sum(len(values) - 1 for values in runs)
    variance = (ASSUMED_REPLICATES * assumed**2 + sum(len(values) * values.var() for values in runs)) / dof
    error = np.sqrt(variance * sum(1 / len(values) for values in runs)) / len(sides)
    needed = max(
        -stdtrit(dof, LEVEL * alpha) * error if alpha else np.inf, LEAST_LOG_RATIO if is_error else LEAST_SHARE
    )
    losses = [
        np.sqrt(np.mean(score.before**2)) * np.expm1(min(needed, 700)) if is_error else needed for score in scores
    ]
    return bool(np.mean([after.mean() - before.mean() for before, after in sides]) >= needed), losses


def _badness(score: Score, values: Floats) -> Floats:
    if score.metric.pooling == "rms":  # The floor keeps an error of exactly 0 from counting without bound.
        return np.log(values + 0.01 * max(score.before.max(), score.after.max()) + 1e-300)
    return values if score.metric.ideal == 0 else -values
