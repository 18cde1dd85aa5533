"""Ours. It learns from the whole record how each coefficient changes, and needs no window or pw.

The model is described in docs/auto.md, and its parts are in the package ``auto``.
"""

from dataclasses import dataclass

import numpy as np

from ..auto.record import holders_of, smoothed, smoothed_rows
from ..auto.tuning import tuning_for
from ..likelihoods.base import Likelihood
from ..measures.posteriors import Rows
from ..model.basis import Basis
from ..propagation.sequence import WindowSequence, refuse_too_large, split
from ..settings import Settings

ADAPTS_WINDOW = True
LIVE_FORM = "forward"


@dataclass(frozen=True)
class Auto:
    settings: Settings
    names: tuple[str, ...]
    basis: Basis
    needed_from: int = 0

    def advance(self, data: Likelihood, first: int) -> Rows:
        settings, length, tuning = self.settings, self.settings.length, tuning_for(data.entangled, self.basis.size)
        times = (
            (np.arange(max(len(data) // length * length // settings.stride, 1)) + 0.5) * settings.stride / settings.fs
        )
        refuse_too_large(split(self.basis, "per_target"), len(times))
        windows = (
            WindowSequence(settings.windows_alone(), self.names, self.basis, may_sweep=True)
            .advance(data, first)
            .results
        )
        results = smoothed(data, settings, self.basis, windows, times, tuning)
        return smoothed_rows(settings, self.basis, times, results, holders_of(times, windows, settings), tuning)


def start(settings: Settings, names: tuple[str, ...], basis: Basis) -> Auto:
    return Auto(settings, names, basis)
