"""What the observers share."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from ....common.arrays import Floats
from ....common.sensors import Sensor
from .kalman import FilterSteps


@dataclass(frozen=True)
class FilterPass:
    """One pass of a filter over the observations at ``times``, each ``spans`` seconds after the one before.

    ``steps`` are the filter's rows, and ``pushed`` is what it took the couplings to add to the phase in each step.
    ``moved`` is how far the rough phase moved in it.
    ``decay`` is the share of an error of the amplitude that outlasts a step.
    """

    times: Floats
    spans: Floats
    steps: FilterSteps
    pushed: Floats
    moved: Floats
    decay: float

    def foreseen(self, rows: slice, to_events: bool) -> tuple[Floats, Floats, Floats, Floats]:
        """Each step as it was predicted: its start and its length in seconds, and the same of the phase.

        A step ``to_events`` ends when the event was due. Its true end holds the very noise that is to be explained.
        """
        before = np.maximum(np.arange(rows.start, rows.stop) - 1, 0)
        first = self.steps["phase"][before]
        spans, advance = self.spans[rows], self.steps["predicted"][rows] - first
        starts = self.times[rows] - spans
        if to_events:
            advance = 2 * np.pi * np.arange(rows.start, rows.stop) - first
            spans = (advance - self.pushed[rows]) / self.steps["velocity"][before] + 0 * spans
        return starts, spans, first, advance

    @cached_property
    def velocity(self) -> float:
        """The typical one, in rad/s."""
        return float(np.nanmedian(self.steps["velocity"]))


class Observer(Protocol):
    """``levels`` are the noise levels of its filter, and ``shape`` the harmonics of its waveform, if it has one.

    ``fs`` is the rate in Hz of the signal that it was made from, and 0 if there was none. ``size`` is the amplitude of
    the waveform over the record, at equal steps, and NaN where the signal is missing.
    """

    levels: Floats
    shape: Floats
    size: Floats
    fs: float

    @property
    def times(self) -> Floats: ...

    def rough_phase(self, times: Floats) -> Floats:
        """A smooth phase that counts the cycles, whatever the filter makes of them. NaN where it is not known."""
        ...

    def tune(self, forcing: Floats) -> None:
        """Fit the levels. ``forcing`` has the three columns of `waveform_filter.FilterInput`."""
        ...

    def follow(self, forcing: Floats) -> FilterPass: ...

    def sensor(self, track: FilterPass, fs: float) -> Sensor:
        """What would give data like these, at ``fs`` Hz."""
        ...

    def phase_at(self, track: FilterPass, times: Floats, known_at: Floats | None = None) -> Floats:
        """The phase as the other oscillators' equations are given it. NaN where it is not known.

        An observer that would look ahead uses nothing after the times ``known_at``, if they are given.
        """
        ...
