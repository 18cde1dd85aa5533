"""The form in which every system meets every integrator: dx = f(x, p(t)) dt + G(x, p(t)) dW."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..common.arrays import Floats, Integers
from .schedules import Schedule, evaluate
from .spec import Spec

Drift = Callable[[Floats, Floats, Integers, Floats], None]
"""``drift(state, parameters, structure, out)`` writes f into ``out``. It must be code that numba compiles."""
RADIANS_A_STEP, RELAXATION_A_STEP = 0.015, 0.2
"""These keep the error of a period below about a part in ten thousand."""


@dataclass(frozen=True)
class Sde:
    """``structure`` is a table of whole numbers that tells the drift who couples to whom.

    G is the ``diffusion``. If the noise ``is_multiplicative``, the drift writes what the state adds to G after f, row
    by row, wherever ``out`` has room for that. The equation is then Stratonovich's.
    """

    drift: Drift
    schedules: list[Schedule]
    structure: Integers
    diffusion: Floats
    compile: Callable[[Any], Any] | None = None
    """Gives the drift compiled to a numba signature, for one that cannot be compiled and cached as it stands."""
    is_multiplicative: bool = False

    @property
    def outputs(self) -> int:
        """The most numbers that the drift writes."""
        return len(self.diffusion) + self.is_multiplicative * self.diffusion.size

    def at(self, state: Floats, parameters: Floats) -> tuple[Floats, Floats]:
        """f and G, in plain Python."""
        out, size = np.empty(self.outputs), len(state)
        self.drift(state, parameters, self.structure, out)
        return out[:size], self.diffusion + (out[size:].reshape(size, -1) if self.is_multiplicative else 0)

    @property
    def varying(self) -> Integers:
        """The parameters that change with time."""
        return np.flatnonzero([isinstance(schedule, Spec) for schedule in self.schedules])

    def parameters(self, time: float) -> Floats:
        return evaluate(self.schedules, np.array([time]))[0]

    def steps_a_second(self, visited: Floats, fastest: float) -> float:
        """That Heun's scheme needs at these states, for the ``fastest`` rhythm in rad/s and the fastest relaxation."""
        parameters, nudges, rate = self.parameters(0.0), np.diag(1e-6 * (np.ptp(visited, axis=0) + 1e-6)), 0.0
        for state in visited:
            slopes = np.array([self.at(nudged, parameters)[0] for nudged in (state, *(state + nudges))])
            rate = max(rate, np.abs(np.linalg.eigvals((slopes[1:] - slopes[0]).T / nudges.diagonal())).max())
        return max(fastest / RADIANS_A_STEP, rate / RELAXATION_A_STEP)

    def frozen(self, time: float) -> "Sde":
        """The same equation with its parameters held at their values at ``time``."""
        values: Any = self.parameters(time).tolist()
        return replace(self, schedules=values)
