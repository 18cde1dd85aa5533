"""Oscillators whose cycles are long and short by turns, as in cardiac alternans and in chemical chaos.

    dφ_i/dt = ω_i / L(n) + Σ ε(t) sin(φ_j − φ_i) + ξ_i,    in the n-th cycle

L rises with u, which follows the logistic map u → growth · u · (1 − u), and has a mean of 1. The cycles alternate for a
``growth`` of 3 to 3.4, and are chaotic beyond 3.57. The truth holds the links and the mean rates.
"""

import math
from dataclasses import replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from ...common.arrays import Floats, Integers
from ..sde import Sde
from ..truth import Truth
from .base import System
from .driven import DrivenSystem

CYCLES = 8192
"""After so many, the lengths repeat."""
UNIT = 1_000_000
"""The lengths reach the drift as whole multiples of one over this."""


class UnevenCycles(DrivenSystem):
    """The first u of each oscillator follows from ``seed``. With none given, each replicate draws one."""

    kind: Literal["uneven"] = "uneven"
    growth: Annotated[float, Field(ge=3, le=4)] = 3.72
    seed: Annotated[int, Field(ge=0)] | None = None

    def draw(self, rng: np.random.Generator) -> System:
        system = super().draw(rng)
        return system if self.seed is not None else system.model_copy(update={"seed": int(rng.integers(2**48))})

    def lengths(self) -> Floats:
        """Shape (oscillators, cycles)."""
        u = np.empty((self.size, CYCLES))
        u[:, 0] = np.random.default_rng(self.seed or 0).uniform(0.3, 0.8, self.size)
        for n in range(1, CYCLES):
            u[:, n] = self.growth * u[:, n - 1] * (1 - u[:, n - 1])
        return (0.8 + u) / (0.8 + u).mean(axis=1, keepdims=True)

    def sde(self) -> Sde:
        sde = self.sde_of(drift, [], self.noise_root)
        lengths = np.rint(UNIT * self.lengths()).astype(np.intp).reshape(-1, 1).repeat(2, axis=1)
        return replace(sde, structure=np.vstack([sde.structure, lengths]))

    def state_at(self, phases: Floats) -> Floats:
        return phases

    def phases(self, states: Floats) -> Floats:
        return states

    def truth(self, times: Floats) -> Truth:
        return Truth(times, self.omega_at(times), {}, None)


def drift(phi: Floats, parameters: Floats, structure: Integers, out: Floats) -> None:
    """The rows of ``structure`` are the links, and then the lengths of each oscillator's cycles."""
    size = len(phi)
    links = len(structure) - size * CYCLES
    for i in range(size):
        out[i] = parameters[i] * UNIT / structure[links + i * CYCLES + math.floor(phi[i] / (2 * math.pi)) % CYCLES, 0]
    for link in range(links):
        target, source = structure[link, 0], structure[link, 1]
        out[target] += parameters[size + link] * math.sin(phi[source] - phi[target])
