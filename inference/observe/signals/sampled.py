"""What the observers of evenly spaced samples share."""

import numpy as np

from ....common.arrays import Floats, Integers
from .base import FilterPass


class SampledObserver:
    """``guide`` is a rough phase at ``times``, and NaN where the samples are not to be used. ``pace`` is its smoothed
    velocity. They were recorded at ``fs`` Hz, and ``size`` is their amplitude over the record.
    """

    def __init__(self, times: Floats, guide: Floats, pace: Floats, fs: float, size: Floats) -> None:
        self.times, self._guide, self._pace, self.fs, self.size = times, guide, pace, fs, size
        self._h = float(times[1] - times[0])

    def pieces(self, most: int, count: int) -> tuple[Integers, Floats]:
        """At ``most`` so many usable samples, in ``count`` pieces spread over the record, and the guide at those.

        The guide is NaN at the start of each piece, where a filter starts anew.
        """
        known = np.flatnonzero(np.isfinite(self._guide))
        if len(known) > most:
            starts = np.linspace(0, len(known) - most // count, count).astype(int)
            known = known[(starts[:, None] + np.arange(most // count)).ravel()]
        return known, np.where(np.diff(known, prepend=known[0] - 1) == 1, self._guide[known], np.nan)

    def rough_phase(self, times: Floats) -> Floats:
        within, beyond = np.interp(times, self.times, self._guide), np.maximum(times - self.times[-1], 0)
        # Thinning may drop the last samples.
        return np.where(beyond < 2 * self._h, within + self._pace[-1] * beyond, np.nan)

    def phase_at(self, track: FilterPass, times: Floats, known_at: Floats | None = None) -> Floats:
        """Carried on from the last sample, so that it holds nothing of the noise still to come."""
        place = (times - self.times[0]) / self._h
        last = np.clip(np.nan_to_num(place + 1e-6).astype(np.intp), 0, len(self.times) - 2)
        phase, share = track.steps["phase"][last], place - last
        advance = np.where(track.steps["radius"][last + 1] > 0, track.steps["predicted"][last + 1] - phase, np.nan)
        return np.where((share > -1) & (share < 3), phase + share * advance, np.nan)
