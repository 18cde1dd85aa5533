"""The tests of a phase difference that stays put for much longer than one window.

Within a few regular cycles, two rhythms of equal rate look locked whether they are or not, and so do their surrogates.
What tells them apart is that a locked pair stays together as its rate changes. So a stretch of several windows over
which ψ holds still is compared with the same stretch of one phase beside other stretches of the other, or with what
the diffusion of the two phases allows.
"""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from ...common.arrays import Floats
from ..model.ratios import Resonance
from ..surrogates import rank_test
from .schelter import schelter_test

WINDOWS, OTHERS = 8, 399
HELD = 0.9
"""The least coherence of a stretch, and of its window, that counts as holding still."""
POINTS = 100
"""Of a window, at least, at which the phases are looked at."""


@dataclass(frozen=True)
class Held:
    """``span`` samples of the record from ``first`` on, over which ψ has this ``coherence``.

    Each test gives its threshold over that coherence, and the p-value.
    """

    phases: Floats
    at: Resonance
    first: int
    span: int
    coherence: float

    def against_others(self, alpha: float, rng: np.random.Generator) -> tuple[float, float] | None:
        """There is no test if the record has too few other stretches."""
        if len(self.phases) < 4 * self.span:
            return None
        first_waves = _waves(self.phases[:, self.at.a], self.at.n, self.first, self.span)
        places = rng.integers(len(self.phases) - self.span + 1, size=10 * OTHERS)
        others = (
            abs((first_waves * _waves(self.phases[:, self.at.b], -self.at.m, place, self.span)).mean())
            for place in places.tolist()
            if abs(place - self.first) >= self.span
        )
        null = np.fromiter(islice(filter(np.isfinite, others), OTHERS), float)
        if len(null) < OTHERS:
            return None
        threshold, p_value = rank_test(self.coherence, null, alpha)
        return threshold / self.coherence, p_value

    def against_diffusion(self, alpha: float, every: int) -> tuple[float, float] | None:
        """Schelter's test, on every so many samples."""
        pair = self.phases[self.first : self.first + self.span, [self.at.a, self.at.b]]
        if not np.isfinite(pair).all():
            return None
        a, b = np.unwrap(pair, axis=0)[::every].T
        threshold, p_value = schelter_test(a, b, self.coherence, alpha, self.at.n, self.at.m)
        return threshold / self.coherence, p_value


def held_stretch(phases: Floats, at: Resonance, start: int, length: int) -> Held | None:
    """The stretch around the window of ``length`` samples from ``start``, if ψ holds still in both."""
    span = WINDOWS * length
    if len(phases) < span:
        return None
    first, every = int(np.clip(start + (length - span) // 2, 0, len(phases) - span)), _every(span)
    together = _waves(phases[:, at.a], at.n, first, span) * _waves(phases[:, at.b], -at.m, first, span)
    value, inside = abs(together.mean()), abs(together[(start - first) // every :][: length // every].mean())
    return Held(phases, at, first, span, float(value)) if value >= HELD and inside >= HELD else None


def _waves(phase: Floats, multiple: int, first: int, span: int) -> np.ndarray:
    part = phase[first : first + span : _every(span)]
    return np.exp(1j * multiple * np.where(np.isfinite(part), part, np.nan))


def _every(span: int) -> int:
    return max(span // WINDOWS // POINTS, 1)
