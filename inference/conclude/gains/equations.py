"""The equation of each member of a cluster, with its instruments.

    dx_i = Σ_j gain_ij · sin(x_j − x_i − rest) dt + noise

Least squares would take measurement noise for a gain, since the error of a phase is in both the deviation and the step.
So each step is compared with the deviation as it was known a little earlier, from data that the step does not share.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ....common.arrays import Floats, Integers
from ...model.turns import steps_of
from ...observe.trace import Trace
from .clusters import Cluster

FORGETTING = 3
"""In cycles. The instruments forget slower changes, such as a wandering rate makes."""
AVERAGING = (0.0, 0.15, 0.5, 1.5)
"""The cycles over which an instrument may be averaged, to be rid of measurement noise."""
REST_CYCLES = 30
"""Over which the resting value is taken."""
RIPPLES, MAX_RIPPLES = 4, 12
"""Harmonics of the fastest member, at which a phase may run unevenly within its cycle."""
TREND_CYCLES, MAX_TREND = 400, 10
CHECKED = 3
"""The members whose earlier steps must not foretell the noise: the target, and those after it."""


@dataclass(frozen=True)
class Equation:
    """A row for each step that starts at one of ``samples``, and a column for each source. Unknown rows are 0.

    ``pulls`` are the deviations times the length of the step. ``checks`` should not correlate with the noise.
    A row shares data with about ``overlap`` others.
    """

    samples: Integers
    steps: Floats
    pulls: Floats
    instruments: Floats
    checks: Floats
    overlap: float

    def between(self, start: int, stop: int) -> "Equation":
        rows = slice(*np.searchsorted(self.samples, [start, stop]))
        return replace(self, **{name: values[rows] for name, values in vars(self).items() if name != "overlap"})


@dataclass(frozen=True)
class Stretch:
    """A cluster's phases between two samples of a trace."""

    trace: Trace
    cluster: Cluster
    start: int
    stop: int

    @cached_property
    def phases(self) -> Floats:
        return self.trace.phases[self.start : self.stop, self.cluster.members]

    @cached_property
    def steps(self) -> Floats:
        """Times the multiples, so that all have one mean."""
        return steps_of(self.phases) * self.cluster.multiples

    @cached_property
    def cycle(self) -> float:
        """The samples in a cycle of the slowest member."""
        return min(
            2 * np.pi * max(self.cluster.multiples) / max(abs(float(np.nanmean(self.steps))), 1e-9), len(self.steps)
        )

    @property
    def _degree(self) -> int:
        """Of the trend in the rates."""
        return int(np.clip(len(self.steps) / self.cycle / TREND_CYCLES, 1, MAX_TREND))

    @cached_property
    def _news(self) -> Floats:
        """What each latest phase has gained in the last few cycles."""
        steps = steps_of(self.trace.latest[self.start : self.stop, self.cluster.members]) * self.cluster.multiples
        steps = np.where(np.isfinite(steps).all(axis=1, keepdims=True), steps - np.nanmean(self.steps), 0)
        steps = np.pad(steps, ((1, 0), (0, 0)))
        return (steps - _averaged(steps, FORGETTING * self.cycle)).cumsum(axis=0)

    def deviation(self, source: int, target: int) -> Floats:
        """Of two members, counted within the cluster. Through its sine, so that a slip leaves no mark."""
        from scipy.ndimage import uniform_filter1d  # Slow to import.

        multiples = np.array(self.cluster.multiples)[[source, target]]
        common = int(np.gcd(*multiples))
        turn = np.exp(1j * (self.phases[:, [source, target]] @ (multiples // common * [1, -1])))
        rest = np.asarray(uniform_filter1d(np.nan_to_num(turn), round(REST_CYCLES * self.cycle)))
        return common * np.imag(turn * rest.conj()) / (np.abs(rest) + 1e-12)

    def equation(self, target: int, sources: list[int], wait: int) -> Equation:
        """Members are counted within the cluster. The instruments are taken ``wait`` samples earlier than need be."""
        samples, members = np.arange(self.start, self.stop - 1), self.cluster.members
        # The events of a source that is no slower are older than the target's next in any case.
        multiples, events = self.cluster.multiples, self.trace.events
        sharing = [members[j] for j in sources if members[j] not in events or multiples[j] > multiples[target]]
        earlier = (
            np.min([self.trace.before(i, samples) for i in (members[target], *sharing)], axis=0) - wait - self.start
        )
        overlap = float(np.median(samples - self.start - earlier))
        deviations = np.column_stack([self.deviation(source, target) for source in sources])
        values = np.column_stack([self.steps[:, target] - np.nanmean(self.steps), deviations[1:] + deviations[:-1]])
        known = np.isfinite(values).all(axis=1) & (earlier >= 0)
        # All the steps between two events are one observation.
        firsts = np.flatnonzero(np.diff(self.trace.before(members[target], samples), prepend=-np.inf))
        values = np.add.reduceat(np.where(known[:, None], values, 0), firsts)
        known, earlier = np.logical_and.reduceat(known, firsts), np.maximum(earlier[firsts], 0)

        past = self._news[:, sources] - self._news[:, [target]]
        options = [_averaged(past, cycles * self.cycle)[earlier] for cycles in AVERAGING]
        checked = self._news[:, [target, *sources][:CHECKED]]
        lags = [checked[np.maximum(earlier - k * max(round(overlap / 2), 1), 0)] for k in (0, 1, 2, 4, 8)]
        columns = np.hstack([values, *options, *np.diff(lags, axis=0)])
        columns = self._without_ripples(columns, known, firsts, members[target] in self.trace.events)
        parts = np.split(columns, 1 + len(sources) * np.arange(len(options) + 2), axis=1)
        pulls = parts[1] / (2 * self.trace.fs)
        best = max(
            parts[2:-1],
            key=lambda instruments: float(
                ((instruments * pulls).sum(axis=0) ** 2 / ((instruments**2).sum(axis=0) + 1e-300)).sum()
            ),
        )
        limit = 4 * best.std(axis=0)  # A slip stays in an instrument for a while.
        best, rows = best.clip(-limit, limit), np.arange(len(best))
        # Taking out the trend has taken a share of each later instrument out of this one, and those hold its noise.
        ahead = np.minimum(rows + round(3 * FORGETTING * self.cycle * len(firsts) / len(samples)), rows[-1])
        best += (
            (self._degree + 1)
            / max(known.sum(), 1)
            * (best.cumsum(axis=0)[ahead] - best.cumsum(axis=0))
            * known[:, None]
        )
        overlap = max(overlap * len(firsts) / len(samples), 1)
        return Equation(samples[firsts], parts[0][:, 0], pulls, best, parts[-1], overlap)

    @cached_property
    def _ripples(self) -> Floats:
        """A trend, and then the harmonics of the slowest member, at every sample."""
        multiples = self.cluster.multiples
        count = min(RIPPLES * max(multiples) // min(multiples), MAX_RIPPLES, int(self.cycle / 2))
        angles = np.outer(np.nan_to_num(self.phases[:-1, int(np.argmax(multiples))]), np.arange(1, 1 + count))
        trend = np.polynomial.legendre.legvander(2 * np.arange(len(self.steps)) / len(self.steps) - 1, self._degree)
        return np.hstack([trend, np.cos(angles), np.sin(angles)])

    def _without_ripples(self, columns: Floats, known: np.ndarray, rows: Integers, by_events: bool) -> Floats:
        """Less a trend, and whatever repeats in every cycle."""
        has_ripples = not by_events or len(set(self.cluster.multiples)) > 1
        design = self._ripples[rows, : None if has_ripples else self._degree + 1] * known[:, None]
        fitted = design @ np.linalg.lstsq(design.T @ design, design.T @ columns, rcond=1e-9)[0]
        return (columns - fitted) * known[:, None]


def _averaged(values: Floats, samples: float) -> Floats:
    """Over the past, with weights that fall by e in so many samples."""
    from scipy.signal import lfilter  # Slow to import.

    kept = np.exp(-1 / samples) if samples else 0
    return np.asarray(lfilter([1 - kept], [1, -kept], values, axis=0))
