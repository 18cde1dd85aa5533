"""One run of a system, with its truth."""

from dataclasses import dataclass

import numpy as np

from .integrators import IntegratorName
from .spec import Floats
from .systems.base import System
from .trajectory import Sampling, trajectory
from .truth import Truth
from .wiener import child


@dataclass(frozen=True)
class Simulation:
    """``phases`` has shape (samples, oscillators), in unwrapped radians at ``fs`` Hz from time 0."""

    system: System
    fs: float
    phases: Floats

    def truth(self, times: Floats) -> Truth:
        return self.system.truth(times)


def simulate(
    system: System, sampling: Sampling, seed: np.random.SeedSequence, scheme: IntegratorName = "numba"
) -> Simulation:
    """Start from random phases and integrate. The same seed gives the same noise with either integrator."""
    start = system.state_at(np.random.default_rng(child(seed, 0)).uniform(0, 2 * np.pi, system.size))
    states = trajectory(system.sde(), start, sampling, child(seed, 1), scheme)
    return Simulation(system, sampling.fs, system.phases(states))
