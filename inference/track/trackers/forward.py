"""The form of auto for streams, which uses no sample after the end of each window.

It keeps the last few windows, and smooths them anew whenever one more is complete.
"""

from dataclasses import replace

import numpy as np

from ....common.checks import InputError
from ...model.basis import Basis
from ...model.settings import Settings
from ...observe.likelihood import Likelihood
from ...observe.windows import WindowResult
from ..auto.record import smoothed
from ..rows import Rows
from ..sequence import WindowSequence


class Forward:
    def __init__(self, settings: Settings, names: tuple[str, ...], basis: Basis) -> None:
        self._settings, self._basis = settings, basis
        self._alone = WindowSequence(settings.windows_alone(), names, basis, may_sweep=True)
        self._windows: list[WindowResult] = []
        self.needed_from = 0

    def advance(self, data: Likelihood, first: int) -> Rows:
        fresh, settings, results = self._alone.advance(data, first), self._settings, []
        for window in fresh.results:
            self._windows.append(window)
            start, count = self.needed_from - first, len(self._windows)
            past = data.between(start, start + count * settings.length)
            centre = np.array([(count - 0.5) * settings.length / settings.fs])
            results += smoothed(past, settings, self._basis, self._windows, centre)[0]
            if count == settings.tuning.forward_windows:
                self._windows, self.needed_from = self._windows[1:], self.needed_from + settings.length
        return replace(fresh, results=results, alone=fresh.results)


def start(settings: Settings, names: tuple[str, ...], basis: Basis) -> Forward:
    if settings.stride != settings.length:
        raise InputError("the forward form of auto gives one estimate a window; drop step, or take a shorter window")
    return Forward(settings, names, basis)
