"""A network of phase oscillators drawn anew for each replicate."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ..schedules import Steps
from ..spec import Count, NotNegative, Positive, Range, Spec, between
from .phase import FourierTerm, PhaseOscillators


class RandomNetwork(Spec):
    """Each oscillator has ``inputs`` sources, each adding ε·sin(φ_source − φ_target). Ranges are uniform.

    At ``rewire_at`` seconds, one input of each oscillator moves to another source.
    """

    kind: Literal["random_network"] = "random_network"
    size: Annotated[int, Field(ge=3, le=1000)]
    inputs: Count
    strength: Range
    frequency_hz: Range
    noise: NotNegative
    rewire_at: Positive | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.inputs + 2 > self.size:
            raise ValueError(f"{self.inputs} inputs each need at least {self.inputs + 2} oscillators")
        return self

    def draw(self, rng: np.random.Generator) -> PhaseOscillators:
        terms = []
        for target in range(1, self.size + 1):
            others = rng.permutation([i for i in range(1, self.size + 1) if i != target]).tolist()
            for slot, source in enumerate(others[: self.inputs + bool(self.rewire_at)]):
                strength = between(self.strength, rng)
                if self.rewire_at and slot in (0, self.inputs):
                    strength = Steps(times=(0, self.rewire_at), values=(0, strength) if slot else (strength, 0))
                terms.append(FourierTerm(target=target, phases={source: 1, target: -1}, sin=strength))
        frequencies = tuple(between(self.frequency_hz, rng) for _ in range(self.size))
        return PhaseOscillators(frequency_hz=frequencies, noise=self.noise, couplings=tuple(terms))
