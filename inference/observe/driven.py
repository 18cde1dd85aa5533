"""Any likelihood, with some of its oscillators taken for known drives.

A drive is given a constant for its equation, which is its measured rate. That keeps the numbering of the phases, and is
what the test for locking needs of it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...common.arrays import Floats
from ..model.basis import Basis
from ..model.flags import Flag
from ..model.turns import steps_of
from .likelihood import Evidence, Likelihood, Window, window_evidence
from .phases.posterior import Gaussian
from .windows import Blocks, WindowResult, no_result, typical_velocity

PRECISION = 1e-5
"""Of a drive's rate, as a share of it."""


@dataclass(frozen=True)
class _DrivenWindow:
    others: Window
    rates: dict[int, float]

    def update(self, part: Basis, prior: Gaussian | None) -> tuple[WindowResult, Gaussian | None]:
        if part.targets[0] not in self.rates:
            return self.others.update(part, prior)
        rate, nothing = np.array([self.rates[part.targets[0]]]), no_result(part, Flag.MISSING)
        if np.isnan(rate[0]):
            return nothing, None
        variance = (PRECISION * rate[None]) ** 2 + 1e-300
        known = {"mean": rate, "dynamics": rate, "mean_velocity": rate, "noise": variance, "collinearity": np.ones(1)}
        return replace(nothing, **known, covariance=Blocks((variance,)), flags=(Flag(0),)), None


@dataclass(frozen=True)
class Driven:
    """``phases`` are those of the ``drivers``, at ``fs`` Hz. Each equation must be solved on its own."""

    others: Likelihood
    drivers: tuple[int, ...]
    phases: Floats
    fs: float

    @property
    def entangled(self) -> bool:
        return self.others.entangled

    def __len__(self) -> int:
        return len(self.others)

    def between(self, start: int, stop: int) -> "Driven":
        return replace(self, others=self.others.between(start, stop), phases=self.phases[start:stop])

    def window(self, start: int, length: int, may_sweep: bool) -> _DrivenWindow:
        steps = steps_of(self.phases[start : start + length]).T
        rates = [
            float(np.nanmean(increments)) * self.fs if np.isfinite(increments).any() else np.nan for increments in steps
        ]
        return _DrivenWindow(self.others.window(start, length, may_sweep), dict(zip(self.drivers, rates, strict=True)))

    def blocks(self, basis: Basis, windows: Sequence[WindowResult], window: int, length: int) -> list[Evidence]:
        evidence, rates = self.others.blocks(basis, windows, window, length), typical_velocity(windows)
        for i in self.drivers:
            evidence[i] = window_evidence(windows, window, basis.constants[[i]], rates[i], is_white=True)
        return evidence


def with_drivers(data: Likelihood, drivers: Sequence[int], phases: Floats, fs: float) -> Likelihood:
    return Driven(data, tuple(drivers), phases[:, drivers], fs) if drivers else data
