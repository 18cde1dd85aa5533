"""What the whole record of a network says of single waves that do not change."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.arrays import Floats, Integers
from ...common.terms import Wave
from ..model.basis import Link

Shape = tuple[int, ...]
"""The multipliers of a wave's target and of its sources, the first of which is positive."""


@dataclass(frozen=True)
class SteadyWave:
    """One wave of a link: the estimate of its sine and cosine, and their precision, with no prior of their own.

    The wave is taken with the sign of its `Shape`. It ``lingers`` if the data hardly tell it from the other terms.
    """

    link: Link
    shape: Shape
    mean: Floats
    precision: Floats
    lingers: bool


@dataclass(frozen=True)
class LeftOut:
    """The pairs that a large network's basis leaves out: the fields of a `SteadyWave` for each, on the first axis."""

    shape: Shape
    sources: Integers
    targets: Integers
    mean: Floats
    precision: Floats
    lingers: np.ndarray

    def __len__(self) -> int:
        return len(self.sources)

    def place(self, source: int, target: int) -> int | None:
        return next(iter(np.flatnonzero((self.sources == source) & (self.targets == target)).tolist()), None)

    def without(self, links: Iterable[Link]) -> "LeftOut":
        pairs = {(*sources, target) for sources, target in links}
        kept = np.array(
            [pair not in pairs for pair in zip(self.sources.tolist(), self.targets.tolist(), strict=True)], bool
        )
        arrays: list[Any] = [self.sources, self.targets, self.mean, self.precision, self.lingers]
        return LeftOut(self.shape, *(values[kept] for values in arrays))


def steady(wave: Wave, target: int, mean: Floats, precision: Floats, lingers: bool) -> SteadyWave:
    """From the sine and cosine of ``wave`` as it is written."""
    sources = tuple(i for i, k in enumerate(wave) if k and i != target)
    sign = 1 if wave[sources[0]] > 0 else -1
    flip = np.array([sign, 1])
    shape = tuple(sign * wave[i] for i in (target, *sources))
    return SteadyWave((sources, target), shape, mean * flip, precision * flip * flip[:, None], lingers)
