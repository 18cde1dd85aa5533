"""Chaotic Rössler oscillators, in the regime where the orbit goes evenly round the origin and so has a phase.

    dx_i/dt = s_i (−y_i − z_i) + Σ ε(t) (x_j − x_i) + ξ
    dy_i/dt = s_i (x_i + a y_i) + ξ′
    dz_i/dt = s_i (b + z_i (x_i − c))

The speed s_i makes ω_i the mean rate of the free, noiseless oscillator. The phase is atan2(y, x). Chaos has no exact
phase model, so the truth holds the links and the rates, and no coupling functions.
"""

from typing import Literal

import numpy as np

from ...common.arrays import Floats, Integers
from ..sde import Sde
from ..truth import Truth
from .base import winding_angle
from .driven import DrivenSystem

A, B, C = 0.15, 0.2, 10.0
MEAN_RATE = 1.0346
"""In radians for each unit of the equations' own time, over 100,000 cycles. A test measures it again."""


class RosslerOscillators(DrivenSystem):
    kind: Literal["rossler"] = "rossler"

    def sde(self) -> Sde:
        return self.sde_of(drift, [], np.kron(self.noise_root, np.eye(3)[:, :2]))

    def state_at(self, phases: Floats) -> Floats:
        return np.column_stack([6 * np.cos(phases), 6 * np.sin(phases), np.full(len(phases), B / C)]).ravel()

    def phases(self, states: Floats) -> Floats:
        return winding_angle(states[:, ::3], states[:, 1::3])

    def truth(self, times: Floats) -> Truth:
        return Truth(times, self.omega_at(times), {}, None)


def drift(state: Floats, parameters: Floats, structure: Integers, out: Floats) -> None:
    size = len(state) // 3
    for i in range(size):
        x, y, z, speed = state[3 * i], state[3 * i + 1], state[3 * i + 2], parameters[i] / MEAN_RATE
        out[3 * i], out[3 * i + 1], out[3 * i + 2] = -speed * (y + z), speed * (x + A * y), speed * (B + z * (x - C))
    for link in range(len(structure)):
        i, j = 3 * structure[link, 0], 3 * structure[link, 1]
        out[i] += parameters[size + link] * (state[j] - state[i])
