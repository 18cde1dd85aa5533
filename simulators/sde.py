"""The form in which every system meets every integrator: dx = f(x, p(t)) dt + G dW."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..common.arrays import Floats, Integers
from .schedules import Schedule, evaluate
from .spec import Spec

Drift = Callable[[Floats, Floats, Integers, Floats], None]
"""``drift(state, parameters, structure, out)`` writes f into ``out``. It must be code that numba compiles."""


@dataclass(frozen=True)
class Sde:
    """The noise is additive, so the Itô and Stratonovich readings agree.

    ``structure`` is a table of whole numbers that tells the drift who couples to whom.
    """

    drift: Drift
    schedules: list[Schedule]
    structure: Integers
    diffusion: Floats
    compile: Callable[[Any], Any] | None = None
    """Gives the drift compiled to a numba signature, for one that cannot be compiled and cached as it stands."""

    @property
    def varying(self) -> Integers:
        """The parameters that change with time."""
        return np.flatnonzero([isinstance(schedule, Spec) for schedule in self.schedules])

    def parameters(self, time: float) -> Floats:
        return evaluate(self.schedules, np.array([time]))[0]

    def frozen(self, time: float) -> "Sde":
        """The same equation with its parameters held at their values at ``time``."""
        values: Any = self.parameters(time).tolist()
        return replace(self, schedules=values)
