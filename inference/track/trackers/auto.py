"""Ours. It learns from the whole record how each coefficient changes, and needs no window or pw.

The model is described in docs/auto.md, and its parts are in the package ``auto``.
"""

from dataclasses import dataclass

import numpy as np

from ...model.basis import Basis
from ...model.settings import Settings
from ...observe.likelihood import Likelihood
from ..auto.record import holders_of, smoothed
from ..rows import Rows
from ..sequence import WindowSequence, refuse_too_large, split

ADAPTS_WINDOW = True
LIVE_FORM = "forward"


@dataclass(frozen=True)
class Auto:
    settings: Settings
    names: tuple[str, ...]
    basis: Basis
    needed_from: int = 0

    def advance(self, data: Likelihood, first: int) -> Rows:
        settings, length, basis = self.settings, self.settings.length, self.basis
        count, window = max(len(data) // length * length // settings.stride, 1), length / settings.fs
        times = (np.arange(count) + 0.5) * settings.stride / settings.fs
        refuse_too_large(split(basis, "per_target"), count)
        alone = WindowSequence(settings.windows_alone(), self.names, basis, may_sweep=True).advance(data, first).results
        results, courses, scores = smoothed(data, settings, basis, alone, times, scored=True)
        # Rows may be closer than a window, and then share the one that holds them.
        starts = np.floor(times / window) * window
        return Rows(basis, times, starts, results, holders_of(times, alone, settings), courses, scores)


def start(settings: Settings, names: tuple[str, ...], basis: Basis) -> Auto:
    return Auto(settings, names, basis)
