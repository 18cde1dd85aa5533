"""The course of each phase as it was measured, which a fit keeps for the estimates that do not rest on its terms."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ...common.arrays import Floats, Integers
from ...common.sharing import shared

SAMPLES_A_CYCLE = 16
"""Of the fastest oscillator, that are kept of given phases."""
CLEAR_OF_EVENT = 0.3
"""In cycles. What is known so long before an event holds nothing of its jitter."""


@dataclass(frozen=True)
class Trace:
    """Both arrays have shape (samples, oscillators) at ``fs`` Hz, in radians that may be wrapped. NaN is unknown.

    A value of ``phases`` rests on the data up to ``reach`` seconds on either side of it, or on the two ``events``
    around it. One of ``latest`` rests on earlier data alone. ``sizes`` has the amplitude of each waveform over the
    record, at equal steps of its own, also where it is too weak for a phase.
    """

    fs: float
    phases: Floats
    latest: Floats
    reach: Floats
    events: Mapping[int, Floats] = field(default_factory=dict)
    sizes: Mapping[int, Floats] = field(default_factory=dict)

    def before(self, oscillator: int, samples: Integers) -> Integers:
        """For each of these samples of a phase, the last one of ``latest`` that shares no data with it."""
        if (events := self.events.get(oscillator)) is None:
            return samples - 1 - int(np.ceil(self.reach[oscillator] * self.fs))
        last = np.clip(np.searchsorted(events, samples / self.fs, "right") - 1, 0, len(events) - 1)
        earlier = np.append(events[0] - 1 / self.fs, events[:-1] + (1 - CLEAR_OF_EVENT) * np.median(np.diff(events)))
        return np.floor(np.minimum(earlier, events - 1 / self.fs)[last] * self.fs).astype(np.intp)


def phase_trace(phases: Floats, fs: float, velocities: Floats) -> Trace:
    """Of phases that were given. It is a thinned copy, in which every gap is kept."""
    fastest = float(np.abs(velocities[np.isfinite(velocities)]).max(initial=1e-9))
    every = int(np.clip(2 * np.pi * fs / fastest / SAMPLES_A_CYCLE, 1, max(len(phases) // 100, 1)))
    return shared(lambda: _thinned(phases, fs, every), phases, _thinned, fs, every)


def _thinned(phases: Floats, fs: float, every: int) -> Trace:
    kept = phases[::every].copy()
    if not np.isfinite(phases.sum()):
        kept[np.logical_or.reduceat(~np.isfinite(phases), np.arange(0, len(phases), every))] = np.nan
    return Trace(fs / every, kept, kept, np.zeros(phases.shape[1]))
