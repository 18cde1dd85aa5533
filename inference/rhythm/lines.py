"""The lines and humps that stand out in a spectrum. Rates are counted in cycles a record."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.fft import next_fast_len, rfft
from scipy.special import fdtrc

from ...common.arrays import Floats

CELLS = 24
"""Of the spectrum in an octave."""
FEWEST_CYCLES = 4.3
WIDTHS = (0.03, 0.1, 0.3)
"""Half-widths over the rate: a clock, a rhythm that wanders, and a noisy or sweeping one."""
FLANK, WIDE_FLANK = 14, 36
"""The cells on either side with which a line is compared, and those above it that show a random walk's level."""
STANDS_OUT = 2.5
"""A line has at least this many times the power beside it."""
CLEAR, DOUBTFUL = 3e-5, 6e-4
"""The p-values of one place in the spectrum at which a line is beyond doubt, and at which it may be there."""
FEW_CYCLES = 25
"""Below a line of fewer cycles there is too little spectrum to judge it by."""
NEARLY_ALL, MOST = 0.85, 0.55
"""The share of all the power with which such a line is beyond doubt, and with which it needs less of a p-value."""
TREND_DEGREE = 3


@dataclass(frozen=True)
class Line:
    """``power`` is that within ``half`` of its ``rate``, above the spectrum around it."""

    rate: float
    half: float
    power: float
    clear: bool
    p_value: float

    @property
    def size(self) -> float:
        """The amplitude of a cosine with its power."""
        return float(np.sqrt(2 * self.power))


def fast_length(samples: int) -> int:
    return next_fast_len(samples, real=True) or samples


def without_trend(signal: Floats, degree: int) -> Floats:
    place, every = np.linspace(-1, 1, len(signal)), len(signal) // 2000 + 1
    x, y = (part[: len(part) // every * every].reshape(-1, every).mean(axis=1) for part in (place, signal))
    trend = np.zeros(len(signal))
    for coefficient in np.linalg.lstsq(np.vander(x, degree + 1), y)[0].tolist():
        trend *= place
        trend += coefficient
    return signal - trend


class Spectrum:
    """Of a signal less its trend, and tapered at its ends. Doubtful lines may have ``laxity`` times their p-value."""

    def __init__(self, signal: Floats, laxity: float = 1) -> None:
        count, self._doubtful = len(signal), laxity * DOUBTFUL
        taper, rise = np.ones(count), np.sin(np.pi / 2 * np.arange(0.5, 0.2 * count) / (0.2 * count)) ** 2
        taper[: len(rise)], taper[count - len(rise) :] = rise, rise[::-1]
        size = fast_length(count * (4 if count < 2**15 else 1))
        power = np.abs(np.asarray(rfft(without_trend(signal, TREND_DEGREE) * taper, size))) ** 2
        power *= 2 / size / (taper @ taper)
        # Rounding and leakage must not pass for lines in a signal that has no noise.
        power += 1e-5 * power.mean() + 1e-300
        self._rates, self._top = np.arange(len(power)) * count / size, count / 2
        self._sums, self._moments = np.cumsum(power), np.cumsum(power * self._rates)
        self.total = float(self._sums[-1])

    def between(self, low: Floats | float, high: Floats | float) -> Floats:
        return self._summed(self._sums, low, high)

    def _summed(self, sums: Floats, low: Floats | float, high: Floats | float) -> Floats:
        places = [np.clip(np.asarray(end) / self._rates[1] - 0.5, 0, len(sums) - 1.001) for end in (low, high)]
        below, above = (sums[(k := at.astype(np.intp))] + (at - k) * (sums[k + 1] - sums[k]) for at in places)
        return above - below

    @cached_property
    def lines(self) -> list[Line]:
        """The strongest first. A hump stands for the lines within it only if it holds far more power than they do."""
        kept: list[Line] = []
        for candidates in self._candidates():
            taken: list[Line] = []
            for line in sorted(candidates, key=lambda line: (not line.clear, -line.power)):
                if any(_overlap(line, other) for other in taken):
                    continue
                taken.append(line)
                within = [other for other in kept if _overlap(line, other)]
                if line.power > 1.5 * sum(other.power for other in within if other.clear or not line.clear) and (
                    line.clear or not any(other.clear for other in within)
                ):
                    kept = [other for other in kept if other not in within] + [line]
        return sorted(kept, key=lambda line: -line.power)

    def _candidates(self) -> list[list[Line]]:
        """For each of the `WIDTHS`."""
        edges = 1.5 * 2 ** np.arange(0, np.log2(max(self._top, 4) / 1.5), 1 / CELLS)
        middles, values = np.sqrt(edges[1:] * edges[:-1]), np.diff(edges)
        # The median of a few periodogram values lies below their mean.
        density = self.between(edges[:-1], edges[1:]) / values / (1 - 1 / (9 * np.maximum(values, 1))) ** 3
        widths = np.array(WIDTHS)
        kinds, cells = np.nonzero((middles >= FEWEST_CYCLES) & (np.outer(1 + 2 * widths, middles) < 0.9 * self._top))
        half = np.maximum(widths[kinds] * (rates := middles[cells]), 1.0)
        inside = self.between(rates - half, rates + half)
        centres = self._summed(self._moments, rates - half, rates + half) / (inside + 1e-300)
        centred = (np.abs(centres - rates) < half / 2) & (centres > FEWEST_CYCLES)
        kinds, rates, half, inside, centres = (part[centred] for part in (kinds, rates, half, inside, centres))

        def flank(side: int, count: int, slope: int) -> tuple[Floats, Floats]:
            """The line over the level that so many cells on that side foretell, if the power falls with this slope;
            and how far those cells reach."""
            start = np.searchsorted(middles, rates + side * (half + np.maximum(half / 2, 0.7))) - (side < 0)
            places = np.minimum(np.maximum(start[:, None] + side * np.arange(count), 0), len(middles) - 1)
            ordered = np.sort((density * middles**slope)[places], axis=1)
            level = (ordered[:, (count - 1) // 2] + ordered[:, count // 2]) / 2 / rates**slope
            return inside / (2 * half * level + 1e-300), np.abs(middles[places[:, -1]] - middles[places[:, 0]])

        def p_of(ratio: Floats, reach: Floats) -> Floats:
            p_value, high = np.ones(len(ratio)), ratio > 1  # The others are far from significant, and this is slow.
            p_value[high] = fdtrc(3 * half[high], np.maximum(reach[high], 2), ratio[high] / 1.3)
            return p_value

        high = flank(1, FLANK, 0)[0] > STANDS_OUT  # Every line is, and few places are.
        kinds, rates, half, inside, centres = (part[high] for part in (kinds, rates, half, inside, centres))
        (below, p_below), (above, p_above), (_, p_walk) = (
            (ratio, p_of(ratio, reach))
            for ratio, reach in (flank(-1, FLANK, 0), flank(1, FLANK, 0), flank(1, WIDE_FLANK, 2))
        )
        below_a_walk = flank(-1, FLANK, 2)[0]
        stands_out, share, few = below > STANDS_OUT, inside / self.total, rates < FEW_CYCLES
        clear = stands_out & ((np.maximum(p_below, p_above) < CLEAR) | (few & (p_walk < CLEAR) & (p_below < 0.2)))
        clear |= stands_out & few & (share > NEARLY_ALL)
        doubtful = stands_out & (np.maximum(p_below, p_above) < self._doubtful / 3)
        doubtful |= few & (below_a_walk > 1) & (p_walk < self._doubtful * np.where(share > MOST, 20, 1))
        power = inside * (1 - 1 / np.maximum(np.sqrt(below * above), 1.5))
        p_value, lines = np.minimum(p_walk, np.maximum(p_below, p_above)), [[] for _ in WIDTHS]
        for kind, *line in zip(
            *(part[clear | doubtful].tolist() for part in (kinds, centres, half, power, clear, p_value)), strict=True
        ):
            lines[kind].append(Line(*line))
        return lines


def _overlap(a: Line, b: Line) -> bool:
    return abs(a.rate - b.rate) < a.half + b.half
