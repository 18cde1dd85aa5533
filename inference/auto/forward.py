"""The forward-only form, for streams: each window's estimate uses no sample after that window's end."""

import numpy as np

from ..arrays import Floats
from ..checks import InputError
from ..model.basis import Basis
from ..settings import Settings
from ..windows.result import WindowResult
from ..windows.sequence import WindowSequence
from .record import smoothed

MEMORY = 20
"""Windows that are kept. They are smoothed anew whenever one more is complete."""


class ForwardSequence:
    """Has the interface of `WindowSequence`."""

    def __init__(self, settings: Settings, names: tuple[str, ...], basis: Basis) -> None:
        self._settings, self._basis = settings, basis
        self._alone = WindowSequence(settings.windows_alone(), names, basis)
        self._phases = np.empty((0, len(names)))
        self._windows: list[WindowResult] = []

    def feed(self, block: Floats) -> tuple[Floats, list[WindowResult]]:
        times, fresh = self._alone.feed(block)
        length, fs = self._settings.length, self._settings.fs
        phases, results = np.concatenate([self._phases, block]), []
        for window in fresh:
            self._windows.append(window)
            count = len(self._windows)
            centre = np.array([(count - 0.5) * length / fs])
            results += smoothed(phases[: count * length], fs, self._basis, self._windows, length, centre)
            if count == MEMORY:
                self._windows, phases = self._windows[1:], phases[length:]
        self._phases = phases.copy()
        return times, results


def start_sequence(settings: Settings, names: tuple[str, ...], basis: Basis) -> ForwardSequence | WindowSequence:
    if not settings.tunes_itself:
        return WindowSequence(settings, names, basis)
    if settings.stride != settings.length:
        raise InputError("the forward form of auto gives one estimate a window; drop step, or take a shorter window")
    return ForwardSequence(settings, names, basis)
