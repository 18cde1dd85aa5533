"""One run of a system, with its truth."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Protocol

import numpy as np

from ..common.arrays import Floats
from .integrators import IntegratorName
from .systems.base import System
from .trajectory import Sampling, trajectory
from .wiener import child


@dataclass(frozen=True)
class Simulation:
    """``system`` is the one that was drawn for this run, and gives its truth.

    ``states`` are its variables at ``fs`` Hz from time 0.
    """

    system: System
    fs: float
    states: Floats
    measure: Callable[[], Floats]

    @cached_property
    def phases(self) -> Floats:
        """In unwrapped radians, shape (samples, oscillators). Isochrons take longer than the simulation itself."""
        return self.measure()


class SystemFamily(Protocol):
    """A system, or a random family of them."""

    def draw(self, rng: np.random.Generator) -> System: ...


def drawn(family: SystemFamily, seed: np.random.SeedSequence) -> System:
    return family.draw(np.random.default_rng(child(seed, 2)))


def simulate(
    family: SystemFamily, sampling: Sampling, seed: np.random.SeedSequence, scheme: IntegratorName = "numba"
) -> Simulation:
    """Start from random phases and integrate. The same seed gives the same noise with either integrator."""
    system = drawn(family, seed)
    start = system.start(np.random.default_rng(child(seed, 0)).uniform(0, 2 * np.pi, system.size), sampling.burn_in)
    states = trajectory(system.sde(), start, sampling, child(seed, 1), scheme)
    measure = partial(system.measure, states, sampling.times, np.random.default_rng(child(seed, 3)))
    return Simulation(system, sampling.fs, states, measure)
