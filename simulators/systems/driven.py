"""What the systems share whose every coupling has one source and one strength."""

from typing import Self

import numpy as np
from pydantic import model_validator

from ...common.arrays import Floats
from ..schedules import Schedule, evaluate
from ..sde import Drift, Sde
from ..spec import Spec
from .base import System


class SimpleCoupling(Spec):
    target: int
    source: int
    strength: Schedule


class DrivenSystem(System):
    couplings: tuple[SimpleCoupling, ...] = ()

    @model_validator(mode="after")
    def _check_couplings(self) -> Self:
        self.check_numbers(number for link in self.couplings for number in (link.target, link.source))
        if any(link.target == link.source for link in self.couplings):
            raise ValueError("an oscillator cannot be its own source")
        return self

    def links(self, times: Floats) -> list[tuple[tuple[int, ...], int, Floats]]:
        return [((link.source,), link.target, evaluate([link.strength], times)[:, 0]) for link in self.couplings]

    def sde_of(self, drift: Drift, constants: list[float], diffusion: Floats) -> Sde:
        """The parameters are the rates, the ``constants`` and the strengths. The structure holds target, source."""
        structure = np.array([[link.target - 1, link.source - 1] for link in self.couplings], dtype=np.intp)
        parameters = [*self.omega_schedules, *constants, *(link.strength for link in self.couplings)]
        return Sde(drift, parameters, structure.reshape(-1, 2), diffusion)
