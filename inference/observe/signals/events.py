"""An oscillator seen through its events, one a cycle."""

from dataclasses import replace

import numpy as np

from ....common.arrays import Floats
from ....common.sensors import Sensor
from . import kalman
from .base import FilterPass
from .kalman import EventLevels, FilterSteps
from .levels import best_of, fit_levels

MIN_PAIRS, CURVED = 40, 0.6
"""With so many pairs of intervals, a cubic is taken if it leaves at most this share of what a straight line does."""


def own_past(spans: Floats) -> Floats:
    """The phase that each cycle gains because of the length of the one before, where that is a curved function.

    The cycles of chaos follow from each other so. A straight line is left to the whitening, which takes it for noise.
    """
    lengths = spans / np.nanmean(spans) - 1
    before = np.append(np.nan, lengths[:-1])
    known = np.isfinite(lengths + before)
    if known.sum() < MIN_PAIRS or np.nanstd(lengths) < 1e-6:
        return np.zeros(len(spans))
    powers = np.vander(before[known] / np.nanstd(lengths), 4, increasing=True)
    straight, curved = (part @ np.linalg.lstsq(part, lengths[known])[0] for part in (powers[:, :2], powers))
    gains = np.zeros(len(spans))
    if np.median(np.abs(lengths[known] - curved)) < CURVED * np.median(np.abs(lengths[known] - straight)):
        gains[known] = -2 * np.pi * curved
    return gains


class EventObserver:
    """``trusted`` says of the interval before each event whether it is one whole cycle.

    If the events are the spikes of a signal at ``fs`` Hz, ``spikes`` says what that looks like.
    """

    LEAST_SCATTER = 1e-10
    """Of the intervals in rad², from which the search for the noise levels starts."""

    def __init__(self, times: Floats, trusted: np.ndarray, spikes: Sensor | None = None, fs: float = 0.0) -> None:
        self.times, self.fs, self._spikes = times, fs, spikes
        self.shape: Floats = np.empty((0, 2))
        self.size: Floats = np.empty(0)
        self._spans = np.where(trusted, np.diff(times, prepend=np.nan), np.nan)
        known = np.isfinite(self._spans)
        self._pace = 2 * np.pi / np.interp(times, times[known], self._spans[known])
        # Taken for noise, a steady sweep would make the slow terms look uncertain and the fast ones too sure.
        self._sweep = float(np.polyfit((times - self._spans / 2)[known] - times[0], self._pace[known], 1)[0])
        self._own_past = own_past(self._spans)
        rate = float(np.median(self._pace))
        hertz = rate / (2 * np.pi)
        scatter = max(float(np.median(np.diff(self._spans[known]) ** 2)) * rate**2, self.LEAST_SCATTER)
        self._guess = scatter * np.array(EventLevels(frequency=1e-5 * hertz**3, phase=hertz, jitter=0.03))
        self.levels = self._guess

    def tune(self, forcing: Floats) -> None:
        def follow(tried: Floats) -> FilterSteps:
            return np.array([self._steps(forcing, levels) for levels in tried])

        if self.levels is self._guess:
            self.levels = best_of(follow, [self._guess * [factor, 1, 1] for factor in (1, 1e2, 1e4, 1e6)])
        self.levels = fit_levels(follow, self.levels, self._guess, np.array([6.0, 3, 3]), np.full(3, np.inf))

    def follow(self, forcing: Floats) -> FilterPass:
        steps = self._steps(forcing, self.levels)
        return FilterPass(
            self.times, self._spans, steps, forcing[:, 0] + self._own_past, np.full(len(steps), 2 * np.pi), 0.0
        )

    def sensor(self, track: FilterPass, fs: float) -> Sensor:
        return replace(self._spikes or Sensor("events"), jitter=float(np.sqrt(EventLevels(*self.levels).jitter)))

    def phase_at(self, track: FilterPass, times: Floats, known_at: Floats | None = None) -> Floats:
        """A straight line between the events on either side, or else on from the last one before ``known_at``."""
        between = self.rough_phase(times)
        if known_at is None:
            return between
        last = np.maximum(np.searchsorted(self.times, known_at, "right") - 1, 0)
        pace = track.steps["velocity"][last] + np.nanmean(track.pushed / track.spans)
        return np.where(np.isnan(between), np.nan, 2 * np.pi * last + (times - self.times[last]) * pace)

    def rough_phase(self, times: Floats) -> Floats:
        after = np.minimum(np.searchsorted(self.times, times), len(self.times) - 1)
        phase = 2 * np.pi * (after + (times - self.times[after]) / self._spans[after])
        return np.where(times <= self.times[-1], phase, np.nan)

    def _steps(self, forcing: Floats, levels: Floats) -> FilterSteps:
        return kalman.follow_events(
            self._spans, self._pace, forcing[:, 0] + self._own_past, EventLevels(*levels), self._sweep
        )


class DriveObserver(EventObserver):
    """Only its phase is used. Its filter is not tuned, since it may have no noise to tune it to."""

    LEAST_SCATTER = 1e-3

    def tune(self, forcing: Floats) -> None:
        pass
