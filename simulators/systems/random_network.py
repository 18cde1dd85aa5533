"""A network of phase oscillators drawn anew for each replicate."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ..schedules import Schedule, Steps
from ..spec import Count, NotNegative, Positive, Range, Spec, between
from .phase import FourierTerm, PhaseOscillators

WAVES = {"sine": [(1, -1)], "harmonics": [(1, -1), (2, -2)], "product": [(1, -1), (1, 1)], "drive": [(1, 0)]}
"""The multipliers of the source's phase and of the target's, in each form of link."""


class RandomNetwork(Spec):
    """Each oscillator has ``inputs`` sources. Ranges are uniform.

    A link takes one of the ``forms``, whose waves share its strength equally. Each wave is the sine of its argument
    less a lag, of up to ``lag`` radians either way. At ``rewire_at`` seconds, one input of each oscillator moves to
    another source.
    """

    kind: Literal["random_network"] = "random_network"
    size: Annotated[int, Field(ge=3, le=1000)]
    inputs: Count
    strength: Range
    frequency_hz: Range
    noise: NotNegative
    rewire_at: Positive | None = None
    lag: NotNegative = 0.0
    forms: tuple[Literal["sine", "harmonics", "product", "drive"], ...] = Field(default=("sine",), min_length=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.inputs + 2 > self.size:
            raise ValueError(f"{self.inputs} inputs each need at least {self.inputs + 2} oscillators")
        return self

    def draw(self, rng: np.random.Generator) -> PhaseOscillators:
        terms, (shapes,) = [], rng.spawn(1)  # The forms and lags of a seed's network do not move its links.
        for target in range(1, self.size + 1):
            others = rng.permutation([i for i in range(1, self.size + 1) if i != target]).tolist()
            for slot, source in enumerate(others[: self.inputs + bool(self.rewire_at)]):
                waves = WAVES[self.forms[shapes.integers(len(self.forms))]]
                size = between(self.strength, rng) / len(waves) ** 0.5
                for (of_source, of_target), lag in zip(waves, self.lag * shapes.uniform(-1, 1, 2), strict=False):
                    sin, cos = (self._course(size * part, slot) for part in (np.cos(lag), -np.sin(lag)))
                    phases = {source: of_source, target: of_target}
                    terms.append(FourierTerm(target=target, phases=phases, sin=sin, cos=cos))
        frequencies = tuple(between(self.frequency_hz, rng) for _ in range(self.size))
        return PhaseOscillators(frequency_hz=frequencies, noise=self.noise, couplings=tuple(terms))

    def _course(self, size: float, slot: int) -> Schedule:
        if size and self.rewire_at and slot in (0, self.inputs):
            return Steps(times=(0, self.rewire_at), values=(0, size) if slot else (size, 0))
        return size
