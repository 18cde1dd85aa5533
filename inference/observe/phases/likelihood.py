"""The likelihood of observed phases: the paper's, from their increments and midpoints (its Eq. 6)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from ....common.arrays import Floats
from ....common.sharing import shared
from ...model.basis import Basis
from ...model.flags import Flag
from ...model.tuning import Tuning
from ..likelihood import Evidence, shortest_affordable
from ..windows import WindowResult, no_result, typical_velocity, with_uncertainty
from .blocks import BlockSums, block_sums
from .coloured import coloured_evidence
from .posterior import Gaussian
from .samples import Samples, take_samples
from .window import infer_window, prepared

COLOURED_SHARE = 1 / 3
"""If more of the windows have coloured residuals, an equation's blocks are those windows."""


@dataclass(frozen=True)
class _PhaseWindow:
    phases: Floats
    samples: Samples | None
    means_only: bool
    may_sweep: bool

    def update(self, part: Basis, prior: Gaussian | None) -> tuple[WindowResult, Gaussian | None]:
        if self.samples is None:
            return no_result(part, Flag.MISSING), None
        samples, manner = self.samples.of(part.targets), (self.means_only, self.may_sweep)
        ready = shared(partial(prepared, samples, part, *manner), self.phases, prepared, samples.h, part, manner)
        return infer_window(samples, ready, part, prior, *manner)


@dataclass(frozen=True)
class PhaseLikelihood:
    """``phases`` has shape (samples, oscillators). With ``means_only``, no time is spent on uncertainty."""

    phases: Floats
    fs: float
    names: tuple[str, ...]
    tuning: Tuning
    means_only: bool = False
    entangled = False

    def __len__(self) -> int:
        return len(self.phases)

    def between(self, start: int, stop: int) -> "PhaseLikelihood":
        return replace(self, phases=self.phases[start:stop])

    def window(self, start: int, length: int, may_sweep: bool) -> _PhaseWindow:
        phases = self.phases[start : start + length]
        samples = shared(partial(take_samples, phases, 1 / self.fs, self.names), phases, take_samples, self.fs)
        return _PhaseWindow(phases, samples, self.means_only, may_sweep)

    def blocks(self, basis: Basis, windows: Sequence[WindowResult], window: int, length: int) -> list[Evidence]:
        good, offsets = with_uncertainty(windows), typical_velocity(windows)
        shares = np.mean([[Flag.CORRELATED_RESIDUALS in flags for flags in result.flags] for result in good], axis=0)
        coloured = shares > COLOURED_SHARE
        noise = np.nan_to_num(np.median([result.noise for result in good], axis=0))
        of_noise = noise / noise.diagonal()[:, None]

        @cache
        def sums(length: int) -> list[BlockSums]:
            return block_sums(self.phases, 1 / self.fs, basis, length, offsets, of_noise, self.tuning)

        cell = int(max(length / self.tuning.block_cycles, shortest_affordable(len(self), basis, self.tuning), 1))
        return [
            coloured_evidence(windows, window, np.flatnonzero(basis.equation == i), offset, lambda i=i: sums(cell)[i])
            if coloured[i]
            else sums(length)[i]
            for i, offset in enumerate(offsets.tolist())
        ]
