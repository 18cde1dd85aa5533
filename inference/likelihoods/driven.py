"""Any likelihood, with some of its oscillators taken for known drives.

A drive is given a constant for its equation, which is its measured rate. That keeps the numbering of the phases, and is
what the test for locking needs of it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..flags import Flag
from ..model.basis import Basis
from ..solver.posterior import Gaussian
from ..solver.window import no_result
from ..trace import steps_of
from ..windows.result import Blocks, WindowResult, typical_velocity
from .base import Evidence, FixedEvidence, Likelihood, Window
from .block_sums import window_observations

PRECISION = 1e-5
"""Of a drive's rate, as a share of it."""


class KnownRate(FixedEvidence):
    """Of a drive."""


@dataclass(frozen=True)
class _Window:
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
        return replace(
            nothing, **known, covariance=Blocks((variance,)), flags=(Flag(0),), freedom=np.full(1, np.inf)
        ), None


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

    def window(self, start: int, length: int, may_sweep: bool) -> _Window:
        steps = steps_of(self.phases[start : start + length]).T
        rates = [float(np.nanmean(own)) * self.fs if np.isfinite(own).any() else np.nan for own in steps]
        return _Window(self.others.window(start, length, may_sweep), dict(zip(self.drivers, rates, strict=True)))

    def blocks(self, basis: Basis, windows: Sequence[WindowResult], window: int, length: int) -> list[Evidence]:
        found, rates = self.others.blocks(basis, windows, window, length), typical_velocity(windows)
        for i in self.drivers:
            found[i] = KnownRate(window, rates[i], window_observations(windows, basis.constants[[i]], rates[i]))
        return found


def with_drivers(data: Likelihood, drivers: Sequence[int], phases: Floats, fs: float) -> Likelihood:
    return Driven(data, tuple(drivers), phases[:, drivers], fs) if drivers else data
