"""Named phase oscillators whose equations are written in the terms of a fit, beside known drives."""

from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ...common.arrays import Floats
from ...common.terms import read_term
from ..schedules import Schedule, Steps
from ..spec import NotNegative, Spec
from .base import System
from .phase import FourierTerm, PhaseOscillators


class Oscillator(Spec):
    """``terms`` maps ``const``, ``sin(p1-p2)`` and the like to rad/s, where ``p1`` is the first oscillator's phase.

    A drive has ``cycles`` instead, which are the times in seconds at which its phase passes 0.
    """

    name: Annotated[str, Field(coerce_numbers_to_str=True)]
    terms: dict[str, Schedule] = {}  # noqa: RUF012 (pydantic copies defaults)
    cycles: tuple[float, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if ("const" in self.terms) == bool(self.cycles) or (self.terms and self.cycles):
            raise ValueError(f"give {self.name!r} either terms with a const, or the cycles of a drive")
        if len(self.cycles) == 1 or any(later <= earlier for earlier, later in pairwise(self.cycles)):
            raise ValueError(f"the cycles of {self.name!r} must be two or more rising times")
        return self


class _WithDrives(PhaseOscillators):
    """``cycles`` are those of each drive, by its place from 0."""

    cycles: dict[int, tuple[float, ...]]

    def start(self, phases: Floats, burn_in: float) -> Floats:
        phases = phases.copy()
        for drive, cycles in self.cycles.items():
            k = int(np.searchsorted(cycles[1:-1], 1e-9, side="right"))
            phases[drive] = 2 * np.pi * (-burn_in - cycles[k]) / (cycles[k + 1] - cycles[k])
        return phases

    def from_time(self, start: float) -> Self:
        cycles = {drive: tuple(np.subtract(times, start)) for drive, times in self.cycles.items()}
        omega = tuple(_drive_rate(cycles[i]) if i in cycles else rate for i, rate in enumerate(self.omega))
        return self.model_copy(update={"cycles": cycles, "omega": omega})


class NamedEquations(Spec):
    """``noise`` is as for any system, and 0 for a drive."""

    kind: Literal["equations"] = "equations"
    oscillators: tuple[Oscillator, ...] = Field(min_length=1)
    noise: NotNegative | tuple[NotNegative, ...] | tuple[tuple[float, ...], ...]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(set(self.names)) < self.size:
            raise ValueError("two oscillators have the same name")
        self._system()
        return self

    @property
    def size(self) -> int:
        return len(self.oscillators)

    @property
    def names(self) -> list[str]:
        return [oscillator.name for oscillator in self.oscillators]

    def draw(self, rng: np.random.Generator) -> System:
        return self._system().draw(rng)

    def _system(self) -> _WithDrives:
        couplings = []
        for target, oscillator in enumerate(self.oscillators, 1):
            for text, size in oscillator.terms.items():
                term, sign = read_term(text, self.size)
                if phases := {i: k for i, k in enumerate(term.wave, 1) if k}:
                    signed = {i: sign * k for i, k in phases.items()}  # −sin x is sin(−x).
                    couplings.append(FourierTerm(target=target, phases=signed, **{term.function: size}))
        cycles = {i: oscillator.cycles for i, oscillator in enumerate(self.oscillators) if oscillator.cycles}
        rates = tuple(_drive_rate(part.cycles) if part.cycles else part.terms["const"] for part in self.oscillators)
        noise = PhaseOscillators(omega=rates, noise=self.noise).noise_matrix
        noise[list(cycles)] = noise[:, list(cycles)] = 0
        return _WithDrives(omega=rates, noise=tuple(map(tuple, noise)), couplings=tuple(couplings), cycles=cycles)


def _drive_rate(cycles: tuple[float, ...]) -> Steps:
    return Steps(times=cycles[:-1], values=tuple(2 * np.pi / np.diff(cycles)))
