"""The test of a link that does not change, from the whole record of a network.

The links of a network often share the timing of their coupling functions, as when all of them attract. If the clear
links do, each link is tested chiefly for a coupling with that timing, which takes one degree of freedom and one side.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import chdtrc, ndtr

from ..arrays import Floats, Integers
from ..model.basis import Link
from ..model.terms import Wave

Shape = tuple[int, ...]
"""The multipliers of a wave's target and of its sources, the first of which is positive."""

CLEAR, FEWEST_CLEAR, AGREEMENT = 1e-4, 5, 0.85
"""A timing is shared if so many waves of one shape are clear at that level, and their mean direction is that long."""
OTHER_TIMINGS = 0.1
"""The share of the test's level that is kept for a link with any other timing."""
UNMODELLED = 1.1
"""Links too weak to be found add to the error of those beside them. χ² is divided by this."""
LINGERING = 2.5
"""A phase difference that hardly turns seems to be pulled back even when it wanders freely, as in a test for a unit
root. This is the most by which that inflates χ²."""


@dataclass(frozen=True)
class Steady:
    """One wave of a link: the estimate of its sine and cosine, and their precision, with no prior of their own.

    The wave is taken with the sign of its `Shape`. It ``lingers`` if the data hardly tell it from the other terms.
    """

    link: Link
    shape: Shape
    mean: Floats
    precision: Floats
    lingers: bool

    def p_value(self, timings: Mapping[Shape, Floats]) -> float:
        return float(_p_values(self.mean, self.precision, self.lingers, timings.get(self.shape)))


@dataclass(frozen=True)
class LeftOut:
    """The pairs that a large network's basis leaves out: the fields of a `Steady` for each, along the first axis."""

    shape: Shape
    sources: Integers
    targets: Integers
    mean: Floats
    precision: Floats
    lingers: np.ndarray

    def __len__(self) -> int:
        return len(self.sources)

    def p_values(self, timings: Mapping[Shape, Floats]) -> Floats:
        return _p_values(self.mean, self.precision, self.lingers, timings.get(self.shape))

    def place(self, source: int, target: int) -> int | None:
        return next(iter(np.flatnonzero((self.sources == source) & (self.targets == target)).tolist()), None)

    def without(self, links: Iterable[Link]) -> "LeftOut":
        pairs = {(*sources, target) for sources, target in links}
        kept = np.array(
            [own not in pairs for own in zip(self.sources.tolist(), self.targets.tolist(), strict=True)], bool
        )
        arrays: list[Any] = [self.sources, self.targets, self.mean, self.precision, self.lingers]
        return LeftOut(self.shape, *(own[kept] for own in arrays))


def _p_values(mean: Floats, precision: Floats, lingers: np.ndarray | bool, timing: Floats | None) -> Floats:
    score = (precision @ mean[..., None])[..., 0]
    plain = chdtrc(2, np.maximum((mean * score).sum(axis=-1), 0) / np.where(lingers, LINGERING, UNMODELLED))
    if timing is None:
        return plain
    along = score @ timing / np.sqrt(UNMODELLED * np.abs(precision @ timing @ timing))
    return np.where(
        lingers, plain, np.minimum(np.minimum(ndtr(-along) / (1 - OTHER_TIMINGS), plain / OTHER_TIMINGS), 1)
    )


def steady(wave: Wave, target: int, mean: Floats, precision: Floats, lingers: bool) -> Steady:
    """From the sine and cosine of ``wave`` as it is written."""
    sources = tuple(i for i, k in enumerate(wave) if k and i != target)
    sign = 1 if wave[sources[0]] > 0 else -1
    flip = np.array([sign, 1])
    shape = tuple(sign * wave[i] for i in (target, *sources))
    return Steady((sources, target), shape, mean * flip, precision * flip * flip[:, None], lingers)


def shared_timings(waves: Sequence[Steady]) -> dict[Shape, Floats]:
    """For each shape whose clear waves agree: the direction of their sine and cosine."""
    clear: dict[Shape, list[Floats]] = {}
    for wave in waves:
        if not wave.lingers and wave.p_value({}) < CLEAR:
            clear.setdefault(wave.shape, []).append(wave.mean / np.hypot(*wave.mean))
    means = {shape: np.mean(own, axis=0) for shape, own in clear.items() if len(own) >= FEWEST_CLEAR}
    return {shape: mean for shape, mean in means.items() if np.hypot(*mean) >= AGREEMENT}


def link_p_values(waves: Sequence[Steady], timings: Mapping[Shape, Floats]) -> dict[Link, float]:
    """Each link's waves together, by Bonferroni's rule."""
    each: dict[Link, list[float]] = {}
    for wave in waves:
        each.setdefault(wave.link, []).append(wave.p_value(timings))
    return {link: min(min(own) * len(own), 1.0) for link, own in each.items()}
