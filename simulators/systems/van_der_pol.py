"""Van der Pol oscillators as an analogue circuit makes them (the paper's Eq. 14).

In the circuit's own time τ = time_scale · t, with y = dx/dτ:

    dy_i/dτ = μ (1 − x_i²) y_i − (ω_i(t) / time_scale)² x_i − Σ ε(t) (x_j − x_i) + ξ_i

``omega`` and ``noise`` are in real time. Both x and y are measured with noise and then quantised, and the phase is
atan2(−y, x): the paper's arctan(ẋ/x) runs backward. The truth holds no coupling functions.
"""

from typing import Literal

import numpy as np

from ...common.arrays import Floats, Integers
from ..sde import Sde
from ..spec import NotNegative, Positive
from ..truth import Truth
from .base import winding_angle
from .driven import DrivenSystem


class VanDerPolOscillators(DrivenSystem):
    kind: Literal["van_der_pol"] = "van_der_pol"
    mu: Positive
    time_scale: Positive = 1.0
    measurement_sd: NotNegative = 0.0
    resolution: NotNegative = 0.0

    def sde(self) -> Sde:
        return self.sde_of(drift, [self.mu, self.time_scale], np.kron(self.noise_root, [[0.0], [1.0]]))

    def state_at(self, phases: Floats) -> Floats:
        return 2 * np.column_stack([np.cos(phases), -np.sin(phases)]).ravel()

    def measure(self, states: Floats, times: Floats, rng: np.random.Generator) -> Floats:
        measured = states + rng.normal(scale=self.measurement_sd, size=states.shape)
        return self.phases(self.resolution * np.rint(measured / self.resolution) if self.resolution else measured)

    def phases(self, states: Floats) -> Floats:
        return winding_angle(states[:, ::2], -states[:, 1::2])

    def truth(self, times: Floats) -> Truth:
        return Truth(times, self.omega_at(times), {}, None)


def drift(state: Floats, parameters: Floats, structure: Integers, out: Floats) -> None:
    """``state`` is x_1, y_1, x_2 and so on. A row of ``structure`` is target, source."""
    size = len(state) // 2
    mu, scale = parameters[size], parameters[size + 1]
    for i in range(size):
        x, y = state[2 * i], state[2 * i + 1]
        out[2 * i] = scale * y
        out[2 * i + 1] = scale * mu * (1 - x * x) * y - parameters[i] ** 2 / scale * x
    for link in range(len(structure)):
        i, j = 2 * structure[link, 0], 2 * structure[link, 1]
        out[i + 1] -= scale * parameters[size + 2 + link] * (state[j] - state[i])
