"""The test of a phase difference that stays put for much longer than one window.

Within a few regular cycles, two rhythms of equal rate look locked whether they are or not, and so do their surrogates.
What tells them apart is that a locked pair stays together as its rate changes. So a stretch of several windows over
which ψ holds still is compared with the same stretch of one phase beside other stretches of the other.
"""

from itertools import islice

import numpy as np

from ..arrays import Floats
from ..model.ratios import Resonance
from ..surrogates import rank_test

WINDOWS, OTHERS = 8, 399
HELD = 0.9
"""The least coherence of a stretch, and of its window, that counts as holding still."""


def held_test(
    phases: Floats, at: Resonance, start: int, length: int, alpha: float, rng: np.random.Generator
) -> tuple[float, float] | None:
    """For the window of ``length`` samples from ``start``: the stretch's threshold over its value, and the p-value.

    There is no test if ψ does not hold still, or the record has too few other stretches.
    """
    span, every = WINDOWS * length, max(length // 100, 1)
    first = int(np.clip(start + (length - span) // 2, 0, max(len(phases) - span, 0)))
    if len(phases) < 4 * span:
        return None
    own = np.exp(1j * at.n * _finite(phases[first : first + span : every, at.a]))

    def beside(place: int) -> np.ndarray:
        return own * np.exp(-1j * at.m * _finite(phases[place : place + span : every, at.b]))

    together = beside(first)
    value, inside = abs(together.mean()), abs(together[(start - first) // every :][: length // every].mean())
    if not (value >= HELD and inside >= HELD):
        return None
    places = rng.integers(len(phases) - span + 1, size=10 * OTHERS)
    others = (abs(beside(place).mean()) for place in places.tolist() if abs(place - first) >= span)
    null = np.fromiter(islice(filter(np.isfinite, others), OTHERS), float)
    if len(null) < OTHERS:
        return None
    threshold, p_value = rank_test(value, null, alpha)
    return threshold / value, p_value


def _finite(values: Floats) -> Floats:
    return np.where(np.isfinite(values), values, np.nan)
