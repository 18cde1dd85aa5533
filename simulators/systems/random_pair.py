"""A pair of phase oscillators drawn anew for each replicate, on either side of the border of an Arnold tongue."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ..random_schedules import OrnsteinUhlenbeck
from ..schedules import Schedule
from ..spec import Positive, Range, Spec, between
from .base import System
from .driven import SimpleCoupling
from .phase import FourierTerm, PhaseOscillators
from .winfree import WinfreeOscillators, pulse_harmonic

SHARPNESS = 8
WANDER = 0.5
"""The standard deviation of a wandering detuning, as a share of its mean."""


class RandomPair(Spec):
    """The detuning (rad/s) and the coupling over the detuning are uniform, and the noise is log-uniform.

    The two frequencies lie either side of ``frequency_hz``, and a uniform share of the coupling acts each way. Its
    ``shape`` is a ``sine`` of the phase difference, or has ``harmonics``: a second one of random size and timing, and
    the same largest pull. With ``pulses``, oscillator 2 acts on 1, which is about ``multiple`` times as fast, and the
    coupling is the size of the resonant term. The detuning wanders if it has a ``memory`` in seconds.
    """

    kind: Literal["random_pair"] = "random_pair"
    frequency_hz: Positive
    detuning: Range
    coupling_over_detuning: Range
    noise: Range
    shape: Literal["sine", "harmonics", "pulses"] = "sine"
    multiple: Annotated[int, Field(ge=1, le=SHARPNESS)] = 1
    memory: Positive | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.multiple > 1 and self.shape != "pulses":
            raise ValueError("a multiple above 1 goes with the shape pulses")
        return self

    @property
    def size(self) -> int:
        return 2

    def draw(self, rng: np.random.Generator) -> System:
        detuning = between(self.detuning, rng)
        coupling, share = detuning * between(self.coupling_over_detuning, rng), rng.uniform()
        noise, centre = self.noise[0] * (self.noise[1] / self.noise[0]) ** rng.uniform(), 2 * np.pi * self.frequency_hz
        first: Schedule = centre + detuning / 2 + (self.multiple - 1) * (centre - detuning / 2)
        if self.memory:
            first = OrnsteinUhlenbeck(mean=first, sd=WANDER * detuning, memory=self.memory)
        omega = (first, centre - detuning / 2)
        if self.shape == "pulses":
            drive = SimpleCoupling(target=1, source=2, strength=coupling / pulse_harmonic(SHARPNESS, self.multiple))
            return WinfreeOscillators(omega=omega, noise=noise, sharpness=SHARPNESS, couplings=(drive,)).draw(rng)
        terms = tuple(
            FourierTerm(target=target, phases={1: k, 2: -k}, sin=part * coupling * sin, cos=part * coupling * cos)
            for k, (sin, cos) in enumerate(_two_harmonics(rng) if self.shape == "harmonics" else [(1, 0)], 1)
            for target, part in ((1, -share), (2, 1 - share))
        )
        return PhaseOscillators(omega=omega, noise=noise, couplings=terms).draw(rng)


def _two_harmonics(rng: np.random.Generator) -> list[tuple[float, float]]:
    """The sine and cosine coefficients of a function whose largest value is 1."""
    size, timing, psi = rng.uniform(0.5, 2), rng.uniform(0, 2 * np.pi), np.linspace(0, 2 * np.pi, 4096)
    peak = (np.sin(psi) + size * np.sin(2 * psi + timing)).max()
    return [(1 / peak, 0), (size * np.cos(timing) / peak, size * np.sin(timing) / peak)]
