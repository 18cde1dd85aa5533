"""Power against the size of a signal, such as a strength or the root of a length, from tests on twins.

The normal score z of a p-value is taken to rise by √(c² + (b x)²) − c, which is slow at first and then in proportion to
the size x. With no signal it has a spread of 1 about an offset, which is below 0 for a cautious test, and its spread
may grow with the rise. Only z's place among three cuts about the level counts, so a floor under the p-values does no
harm. The four parameters have a flat prior on a grid.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from ...common.arrays import Floats

CUTS = np.array([-np.inf, -0.85, 0, 0.95, np.inf])
BENDS, SPREADS, OFFSETS = np.geomspace(0.5, 8, 5), np.geomspace(1, 2.2, 5), np.array([0, -0.3, -0.7])
SLIP = 0.01
"""The chance that a twin's test says anything at all, as when its rhythm is lost."""
DRAWS = 1000


@dataclass(frozen=True)
class PowerCurve:
    """``draws`` has a row for each of b, c, the last spread and the offset. ``bar`` is the z that a test must pass."""

    draws: Floats
    bar: float

    def power(self, sizes: ArrayLike) -> Floats:
        """With an axis of draws before those of ``sizes``."""
        return _above(self.draws.reshape(4, -1, *[1] * np.ndim(sizes)), np.asarray(sizes), self.bar)

    def size_for(self, power: float) -> Floats:
        """The median and the 95% limits."""
        low, high = np.full((2, self.draws.shape[1]), [[1e-3], [1e3]]) / self.draws[0]
        for _ in range(20):
            is_enough = _above(self.draws, middle := np.sqrt(low * high), self.bar) >= power
            low, high = np.where(is_enough, low, middle), np.where(is_enough, middle, high)
        return limits(high)


def _above(parameters: Floats, sizes: ArrayLike, cut: float) -> Floats:
    slope, bend, spread, offset = parameters
    rise = np.hypot(bend, slope * sizes) - bend
    return ndtr((offset + rise - cut) / (1 + (spread - 1) * np.tanh(rise / 2)))


def first_guess(noise: float) -> float:
    """The strength times the root of the length at which given phases start to show a link: four standard errors."""
    return 4 * (2 * noise) ** 0.5


def limits(draws: Floats) -> Floats:
    return np.quantile(draws, [0.5, 0.025, 0.975], axis=0)


def normal_scores(p_values: ArrayLike) -> Floats:
    """A test that gave no p-value found nothing."""
    return -ndtri(np.clip(np.nan_to_num(np.asarray(p_values, dtype=float), nan=1), 1e-12, 1 - 1e-12))


def power_curve(sizes: ArrayLike, p_values: ArrayLike, level: float) -> PowerCurve:
    sizes, bar = np.asarray(sizes, dtype=float), float(-ndtri(level))
    places = np.searchsorted(bar + CUTS, normal_scores(p_values) + 1e-9) - 1
    slopes = np.exp(np.arange(np.log(0.1 / sizes.max()), np.log(50 / sizes.min()), 0.02))
    grid = np.reshape(np.meshgrid(slopes, BENDS, SPREADS, OFFSETS, indexing="ij"), (4, -1))
    cells, counts = np.unique(np.column_stack([sizes, places]), axis=0, return_counts=True)
    logs = np.zeros(grid.shape[1])
    for (size, place), count in zip(cells, counts, strict=True):
        over_lower, over_upper = (_above(grid, size, bar + CUTS[int(place) + k]) for k in (0, 1))
        logs += count * np.log((1 - SLIP) * (over_lower - over_upper) + SLIP / 4)
    weights = np.cumsum(np.exp(logs - logs.max()))
    return PowerCurve(grid[:, np.searchsorted(weights, (np.arange(DRAWS) + 0.5) / DRAWS * weights[-1])], bar)
