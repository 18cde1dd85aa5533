"""Phase oscillators whose noise has a memory, where the inference expects it to be white.

    dφ_i/dt = … + η_i,    memory · dη_i/dt = −η_i + ξ_i

Over times much longer than ``memory`` the phases diffuse as they would under ξ itself.
"""

from dataclasses import replace
from typing import Literal

import numpy as np

from ...common.arrays import Floats
from ..sde import Sde
from ..spec import Positive
from ..truth import Truth
from .phase import PhaseOscillators, phase_sde


class ColouredNoise(PhaseOscillators):
    kind: Literal["coloured"] = "coloured"  # pyright: ignore[reportIncompatibleVariableOverride]
    memory: Positive

    def sde(self) -> Sde:
        size, rate = self.size, 1 / self.memory
        linear = [term for i in range(1, size + 1) for term in ((i, size + i, 1.0), (size + i, size + i, -rate))]
        diffusion = np.kron([[0.0], [rate]], self.noise_root)
        return phase_sde([*self.omega_schedules, *[0.0] * size], self.couplings, diffusion, linear)

    def state_at(self, phases: Floats) -> Floats:
        return np.append(phases, np.zeros(self.size))

    def truth(self, times: Floats) -> Truth:
        return replace(super().truth(times), noise=None)
