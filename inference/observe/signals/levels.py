"""A filter's noise levels, by maximum likelihood of its prediction errors."""

from collections.abc import Callable, Sequence

import numpy as np

from ....common.arrays import Floats, or_zero
from .kalman import OUTLIER, FilterSteps

MAX_ROUNDS = 15
SETTLED = 0.3
"""The search ends when a round gains less than this in log likelihood."""
NUDGE, MAX_STEP = 0.05, 2.5
"""In the logarithm of a level: the step of a derivative, and the most that one round may move it."""

Filter = Callable[[Floats], FilterSteps]
"""From rows of levels to the filter's steps under each."""


def misfit(steps: FilterSteps, usable: np.ndarray) -> float:
    """The negative log likelihood, in which an outlier counts by its size and not by its square."""
    variance = steps["variance"][usable]
    size = np.abs(steps["error"][usable]) / np.sqrt(variance)
    capped = np.minimum(size, OUTLIER)
    each = capped * (size - capped / 2) + np.log(variance) / 2
    return float(np.where(np.isnan(each), 2.0, each).sum())  # A filter that loses the phase does not gain by it.


def fit_levels(follow: Filter, start: Floats, guess: Floats, doubt: Floats, most: Floats) -> Floats:
    """By Fisher scoring on their logarithms, under a weak prior of width ``doubt`` about the ``guess``.

    None is let rise above ``most``.
    """
    x, centre, nudges = np.log(start), np.log(guess), NUDGE * np.eye(len(start) + 1, len(start), -1)
    steps = follow(np.exp(x + nudges))
    usable = np.isfinite(steps[0]["error"])

    def cost(filtered: FilterSteps, at: Floats) -> float:
        return misfit(filtered[0], usable) + float((((at - centre) / doubt) ** 2).sum()) / 2

    now = cost(steps, x)
    for _ in range(MAX_ROUNDS if usable.any() else 0):
        errors, variances = (steps[name].compress(usable, axis=1) for name in ("error", "variance"))
        spread = np.sqrt(variances[0])
        size, by_error = or_zero(errors[0] / spread), or_zero((errors[1:] - errors[0]) / (NUDGE * spread))
        by_variance = or_zero(np.log(variances[1:] / variances[0]) / NUDGE)
        capped = np.clip(size, -OUTLIER, OUTLIER)
        slope = by_error @ capped + by_variance @ (1 - size * capped) / 2 + (x - centre) / doubt**2
        information = by_error @ by_error.T + by_variance @ by_variance.T / 2 + np.diag(doubt**-2.0)
        held = (x >= np.log(most) - 1e-9) & (slope < 0)
        information += np.diag(1e9 * held)
        # Damping shortens the step most where the data say least.
        damping = (
            np.linalg.solve(information + extra * np.eye(len(x)), -slope) for extra in (0, *4.0 ** np.arange(-1, 12))
        )
        step, before = next((step for step in damping if np.abs(step).max() <= MAX_STEP), 0 * x), now
        for share in (1, 0.3, 0.1):
            at = np.minimum(x + share * step, np.log(most))
            if (trial := cost(filtered := follow(np.exp(at + nudges)), at)) < now:
                x, steps, now = at, filtered, trial
                break
        if before - now < SETTLED:
            break
    return np.exp(x)


def best_of(follow: Filter, tried: Sequence[Floats]) -> Floats:
    """The likeliest of some levels. They can span many decades, over which a local search would get stuck."""
    steps = follow(np.array(tried))
    usable = np.isfinite(steps[0]["error"])
    return tried[int(np.argmin([misfit(each, usable) for each in steps]))]
