"""A pair of phase oscillators drawn anew for each replicate, on either side of the 1:1 Arnold tongue."""

from typing import Literal

import numpy as np

from ..spec import Positive, Range, Spec, between
from .phase import FourierTerm, PhaseOscillators


class RandomPair(Spec):
    """The detuning (rad/s) and the coupling over the detuning are uniform, and the noise is log-uniform.

    The two frequencies lie either side of ``frequency_hz``. A uniform share of the coupling acts each way.
    """

    kind: Literal["random_pair"] = "random_pair"
    frequency_hz: Positive
    detuning: Range
    coupling_over_detuning: Range
    noise: Range

    @property
    def size(self) -> int:
        return 2

    def draw(self, rng: np.random.Generator) -> PhaseOscillators:
        detuning = between(self.detuning, rng)
        coupling, share = detuning * between(self.coupling_over_detuning, rng), rng.uniform()
        centre = 2 * np.pi * self.frequency_hz
        return PhaseOscillators(
            omega=(centre + detuning / 2, centre - detuning / 2),
            noise=self.noise[0] * (self.noise[1] / self.noise[0]) ** rng.uniform(),
            couplings=(
                FourierTerm(target=1, phases={1: 1, 2: -1}, sin=-share * coupling),
                FourierTerm(target=2, phases={1: 1, 2: -1}, sin=(1 - share) * coupling),
            ),
        )
