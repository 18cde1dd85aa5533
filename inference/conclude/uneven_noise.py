"""Noise that is stronger in one part of the cycle, as that of a real oscillator is where its response curve is high.

Each term keeps its variance, but the errors of terms that differ only in the target's phase then correlate. A test of
all of them together that took no account of it would fire twice as often as it should.
"""

from collections.abc import Sequence

import numpy as np

from ...common.arrays import Floats
from ...common.terms import Term
from ..model.turns import steps_of
from .function import design_matrix, phase_grid

PARTS, JUDGED = 32, 20_000
LEAST_SPREAD = 0.25
"""The standard deviation of the intensity round the cycle, over its mean, below which the noise counts as even."""
EVEN_SHARE = 0.03
"""Of the noise, which is spread evenly in any case, so that no part of the cycle counts as free of it."""


def noise_profile(phase: Floats) -> Floats | None:
    """The intensity in each part of the cycle over its mean, unless that is even."""
    steps = steps_of(phase[:JUDGED])
    known = np.isfinite(steps)
    parts = np.rint((phase[: len(steps)] + steps / 2)[known] * PARTS / (2 * np.pi)).astype(np.intp) % PARTS
    if (counts := np.bincount(parts, None, PARTS)).min() < 20:
        return None
    squares = (steps[known] - (np.bincount(parts, steps[known]) / counts)[parts]) ** 2
    profile = np.bincount(parts, squares) / counts / (squares.mean() + 1e-300)
    chance = np.mean(1 / counts) * squares.var() / (squares.mean() ** 2 + 1e-300)
    return EVEN_SHARE + (1 - EVEN_SHARE) * profile if profile.var() > LEAST_SPREAD**2 + 2 * chance else None


def error_correlations(terms: Sequence[Term], source: int, target: int, profile: Floats) -> Floats:
    """The covariance of the estimates of a link's terms, over what even noise would give."""
    design = design_matrix(terms, [target, source], phase_grid(2, PARTS))
    return 2 * (design.T * np.repeat(profile, PARTS)) @ design / len(design)
