"""Phase oscillators under a common driver that is not recorded.

    dφ_i/dt = … + strength · sin(θ − φ_i),    dθ/dt = 2π·frequency_hz + ξ

The truth holds the oscillators' own couplings alone. With none, every link that a method reports is false.
"""

from typing import Literal

import numpy as np

from ...common.arrays import Floats
from ..schedules import Schedule
from ..sde import Sde
from ..spec import NotNegative, Positive, Spec
from .base import System
from .phase import FourierTerm, PhaseOscillators, phase_sde


class Driver(Spec):
    frequency_hz: Positive
    noise: NotNegative
    strength: Schedule


class HiddenDriver(PhaseOscillators):
    kind: Literal["hidden_driver"] = "hidden_driver"  # pyright: ignore[reportIncompatibleVariableOverride]
    driver: Driver

    def sde(self) -> Sde:
        last, driver = self.size + 1, self.driver
        drive = [FourierTerm(target=i, phases={last: 1, i: -1}, sin=driver.strength) for i in range(1, last)]
        diffusion = np.pad(self.noise_root, (0, 1))
        diffusion[-1, -1] = np.sqrt(driver.noise)
        return phase_sde([*self.omega_schedules, 2 * np.pi * driver.frequency_hz], [*self.couplings, *drive], diffusion)

    def state_at(self, phases: Floats) -> Floats:
        return np.append(phases, 0.0)

    locked = System.locked
    """Two oscillators that lock to the driver keep step with each other too."""
