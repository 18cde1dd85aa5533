"""Band-limited noise: damped linear oscillators that only their noise keeps going, as is thought of the alpha rhythm.

    dz_i/dt = (−damping + i) ω_i(t) z_i + Σ ε(t) z_j + ξ,   with z = x + iy

The amplitude often comes near zero, where the phase jumps. There is no limit cycle, and so no true coupling function.
"""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from ...common.arrays import Floats, Integers
from ..sde import Sde
from ..spec import Positive
from ..truth import Truth
from .poincare import PoincareOscillators


class FilteredNoise(PoincareOscillators):
    """``damping`` is the line's half-width over its frequency."""

    kind: Literal["filtered_noise"] = "filtered_noise"  # pyright: ignore[reportIncompatibleVariableOverride]
    damping: Positive = 0.06

    @model_validator(mode="after")
    def _check_linear(self) -> Self:
        if any(link.form != "product" or len(link.sources) > 1 for link in self.couplings):
            raise ValueError("filtered noise takes linear couplings alone: the form product, with one source")
        return self

    def sde(self) -> Sde:
        structure = np.array([[link.target - 1, link.sources[0] - 1] for link in self.couplings], dtype=np.intp)
        parameters = [*self.omega_schedules, self.damping, *(link.strength for link in self.couplings)]
        return Sde(drift, parameters, structure.reshape(-1, 2), np.kron(self.noise_root, np.eye(2)))

    def truth(self, times: Floats) -> Truth:
        return Truth(times, self.omega_at(times), {}, None)


def drift(state: Floats, parameters: Floats, structure: Integers, out: Floats) -> None:
    size = len(state) // 2
    for i in range(size):
        x, y = state[2 * i], state[2 * i + 1]
        out[2 * i] = -parameters[i] * (parameters[size] * x + y)
        out[2 * i + 1] = parameters[i] * (x - parameters[size] * y)
    for link in range(len(structure)):
        target, source = 2 * structure[link, 0], 2 * structure[link, 1]
        for axis in range(2):
            out[target + axis] += parameters[size + 1 + link] * state[source + axis]
