"""Pulse-coupled phase oscillators (Winfree).

    dφ_i/dt = ω_i(t) − Σ ε(t) sin(φ_i) P(φ_j) + ξ_i,    P(φ) ∝ (1 + cos φ)^sharpness, with mean 1

The truth is the exact Fourier series of that. It reaches the order ``sharpness``, far beyond the inference's default.
"""

import math
from typing import Annotated, Literal

from pydantic import Field

from ...common.arrays import Floats, Integers
from ..sde import Sde
from ..truth import Truth, add_term, uncoupled_series
from .driven import DrivenSystem


def pulse_harmonic(sharpness: int, k: int) -> float:
    """The coefficient of exp(ikφ) in the pulse P."""
    return math.comb(2 * sharpness, sharpness + k) / math.comb(2 * sharpness, sharpness)


class WinfreeOscillators(DrivenSystem):
    kind: Literal["winfree"] = "winfree"
    sharpness: Annotated[int, Field(ge=1, le=50)]

    def sde(self) -> Sde:
        peak = 4**self.sharpness / math.comb(2 * self.sharpness, self.sharpness)
        return self.sde_of(drift, [self.sharpness, peak], self.noise_root)

    def state_at(self, phases: Floats) -> Floats:
        return phases

    def phases(self, states: Floats) -> Floats:
        return states

    def truth(self, times: Floats) -> Truth:
        omega = self.omega_at(times)
        series = uncoupled_series(omega)
        for (source,), target, strength in self.links(times):
            for k in range(-self.sharpness, self.sharpness + 1):
                wave = tuple({target: 1, source: k}.get(i + 1, 0) for i in range(self.size))
                add_term(series, target - 1, "sin", wave, -strength * pulse_harmonic(self.sharpness, k))
        return Truth(times, omega, series, self.noise_matrix)


def drift(phi: Floats, parameters: Floats, structure: Integers, out: Floats) -> None:
    size = len(phi)
    for i in range(size):
        out[i] = parameters[i]
    for link in range(len(structure)):
        i, j = structure[link, 0], structure[link, 1]
        pulse = parameters[size + 1] * ((1 + math.cos(phi[j])) / 2) ** int(parameters[size])
        out[i] -= parameters[size + 2 + link] * math.sin(phi[i]) * pulse
