"""Stuart–Landau oscillators with shear: a larger orbit turns more slowly.

    dz_i/dt = iω_i(t) z_i + relaxation · (1 + i·shear)(1 − |z_i|²) z_i + Σ ε(t) z_j + ξ,    z = x + iy

The true phase is that of the isochrons, φ = arg z − shear · ln|z|, which a change of amplitude does not move. A
coupling adds ε (r_j/r_i) [sin(θ_j − θ_i) − shear · cos(θ_j − θ_i)] to its rate, where θ = arg z. The true coupling
function is the mean of that at given φ, as `averaging` finds it.

With ``phase: angle`` the methods get θ, which is what a user would take from the signal. The truth stays that of φ.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...common.arrays import Floats, Integers
from ..averaging import averaged_truth
from ..sde import Sde
from ..spec import Positive
from ..truth import Truth
from .base import on_unit_circle, winding_angle
from .driven import DrivenSystem


@dataclass(frozen=True)
class _Link:
    target: int
    source: int
    shear: float

    @property
    def involved(self) -> list[int]:
        return sorted([self.target, self.source])

    def phase_drift(self, amplitudes: Floats, phases: Floats, time: float) -> Floats:
        ratio = amplitudes[:, self.source] / amplitudes[:, self.target]
        angle = phases[:, self.source] - phases[:, self.target] + self.shear * np.log(ratio)
        return ratio * (np.sin(angle) - self.shear * np.cos(angle))


class StuartLandauOscillators(DrivenSystem):
    kind: Literal["stuart_landau"] = "stuart_landau"
    shear: float
    relaxation: Positive = 1.0
    phase: Literal["isochron", "angle"] = "isochron"

    def sde(self) -> Sde:
        return self.sde_of(drift, [self.relaxation, self.shear], np.kron(self.noise_root, np.eye(2)))

    def state_at(self, phases: Floats) -> Floats:
        return on_unit_circle(phases)

    def phases(self, states: Floats) -> Floats:
        x, y = states[:, ::2], states[:, 1::2]
        return winding_angle(x, y) - (self.shear * np.log(np.hypot(x, y)) if self.phase == "isochron" else 0)

    def truth(self, times: Floats) -> Truth:
        links = [_Link(link.target - 1, link.source - 1, self.shear) for link in self.couplings]
        return averaged_truth(self.sde(), self.omega_at(times), links, self.links(times), times, self.shear)


def drift(state: Floats, parameters: Floats, structure: Integers, out: Floats) -> None:
    size = len(state) // 2
    for i in range(size):
        z = complex(state[2 * i], state[2 * i + 1])
        pull = parameters[size] * (1 - z.real**2 - z.imag**2)
        rate = complex(pull, parameters[i] + parameters[size + 1] * pull) * z
        out[2 * i], out[2 * i + 1] = rate.real, rate.imag
    for link in range(len(structure)):
        for axis in range(2):
            out[2 * structure[link, 0] + axis] += parameters[size + 2 + link] * state[2 * structure[link, 1] + axis]
