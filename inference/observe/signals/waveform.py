"""An oscillator seen as a waveform, with a wandering amplitude and baseline and with measurement noise."""

import math
from functools import partial
from itertools import product

import numpy as np

from ....common.arrays import Floats
from ....common.sensors import Sensor, Wander
from .base import FilterPass
from .kalman import ERRORS
from .levels import best_of, fit_levels
from .sampled import SampledObserver
from .waveform_filter import FilterInput, WaveformLevels, follow_waveform

MOST_TUNED, PIECES = 6000, 3
"""The noise levels are fitted on so many samples, in so many pieces spread over the record."""
STARTS = ((1, 1), (0.1, 0.1), (1, 30), (15, 450))
"""Multiples of the guessed noise of the phase and the amplitude: two clocks, a limit cycle and filtered noise."""
MAX_WANDER = 3e-4
"""Of the frequency, over its cube. That is 4% a cycle; anything faster counts as noise of the phase."""


class WaveformObserver(SampledObserver):
    """``y`` is the signal, scaled so that its fundamental is cos φ. NaN is a missing sample.

    The signal as it was recorded is ``level + unit * y``.
    """

    def __init__(
        self,
        times: Floats,
        y: Floats,
        guide: Floats,
        pace: Floats,
        shape: Floats,
        fs: float,
        level: float,
        unit: float,
        size: Floats,
    ) -> None:
        super().__init__(times, guide, pace, fs, size)
        self.y, self.shape, self._level, self._unit, rate = y, shape, level, unit, float(np.median(pace))
        # Second differences at this weight cancel the fundamental, and leave mostly the noise.
        rough = y[2:] - 2 * np.cos(pace[1:-1] * self._h) * y[1:-1] + y[:-2]
        noise = max(float(np.nanmedian(rough**2)) / 3, 1e-6)
        self._guess = np.array([1e-9 * rate**3, 3e-3 * rate, noise, 1e-4 * rate, 1e-5 * rate, 0.15 * rate])
        self.levels, self._most = self._guess, np.array([MAX_WANDER * rate**3, rate, 10, rate, rate, rate])

    def tune(self, forcing: Floats) -> None:
        known, guide = self.pieces(MOST_TUNED, PIECES)
        part = FilterInput(self.y[known], guide, self._pace[known], forcing[known], self.shape, self._h)
        on_part, on_all = (partial(follow_waveform, some, fields=ERRORS) for some in (part, self._samples(forcing)))
        if self.levels is self._guess:
            starts = product(STARTS, (1, 1e3, 1e5), (1, 1e3))  # The rate and the baseline are steady, or they wander.
            self.levels = best_of(on_part, [self._guess * [w, t, 1, r, b, 1] for (t, r), w, b in starts])
        self.levels = fit_levels(on_part, self.levels, self._guess, np.array([6.0, 4, 4, 4, 4, 1]), self._most)
        if len(known) < np.isfinite(self._guide).sum():  # The pieces may have missed where the rate changes.
            tried = [np.minimum(self.levels * [w, 1, 1, 1, 1, 1], self._most) for w in (1, 0.03, 30, 1e3, 3e4)]
            self.levels = best_of(on_all, list({levels.tobytes(): levels for levels in tried}.values()))

    def follow(self, forcing: Floats) -> FilterPass:
        spans, decay = np.full(len(self.y), self._h), float(np.exp(-WaveformLevels(*self.levels).recovery * self._h))
        (steps,), moved = (
            follow_waveform(self._samples(forcing), self.levels[None]),
            np.diff(self._guide, prepend=np.nan),
        )
        return FilterPass(self.times, spans, steps, forcing[:, 0], moved, decay)

    def sensor(self, track: FilterPass, fs: float) -> Sensor:
        """The filter's baseline is a random walk, which in the sensor keeps to the range that it was seen in."""
        levels, unit, baseline = WaveformLevels(*self.levels.tolist()), self._unit, track.steps["baseline"]
        middle, spread = float(np.nanmean(baseline)), float(np.nanstd(baseline))
        return Sensor(
            "waveform",
            harmonics=tuple(map(tuple, (unit * self.shape).tolist())),
            level=self._level + unit * middle,
            noise=unit * math.sqrt(levels.measurement * self._h * fs),
            amplitude=Wander(math.sqrt(levels.amplitude / (2 * levels.recovery)), 1 / levels.recovery),
            baseline=Wander(unit * spread, max(2 * spread**2 / levels.baseline, self._h)),
        )

    def _samples(self, forcing: Floats) -> FilterInput:
        return FilterInput(self.y, self._guide, self._pace, forcing, self.shape, self._h)
