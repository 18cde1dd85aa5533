"""Phase oscillators that feel each other's phases ``delay`` seconds late.

Each phase passes through a chain of first-order lags, so that the equation stays an ordinary SDE. A steady rate is then
delayed exactly, and its fluctuations by ``delay`` give or take a fifth.

The true coupling is the one in the equations, with the source's phase turned back by its natural rate times the delay.
The present phases show less of it, by the factor exp(−E·delay/2), since the source has diffused in the meantime.
"""

from dataclasses import replace
from typing import Literal

import numpy as np

from ...common.arrays import Floats
from ..sde import Sde
from ..spec import Positive
from ..truth import FourierSeries, Truth, add_term
from .base import System
from .phase import PhaseOscillators, phase_sde

STAGES = 25


class DelayedOscillators(PhaseOscillators):
    kind: Literal["delayed"] = "delayed"  # pyright: ignore[reportIncompatibleVariableOverride]
    delay: Positive

    def sde(self) -> Sde:
        size, rate = self.size, STAGES / self.delay
        lags = range(size + 1, size * (STAGES + 1) + 1)
        linear = [term for i in lags for term in ((i, i - size, rate), (i, i, -rate))]
        terms = [
            term.model_copy(
                update={"phases": {i + size * STAGES * (i != term.target): k for i, k in term.phases.items()}}
            )
            for term in self.couplings
        ]
        diffusion = np.pad(self.noise_root, ((0, len(lags)), (0, 0)))
        return phase_sde([*self.omega_schedules, *[0.0] * len(lags)], terms, diffusion, linear)

    def state_at(self, phases: Floats) -> Floats:
        return (phases - np.linspace(0, self.delay, STAGES + 1)[:, None] * self.omega_at(np.zeros(1))).ravel()

    def truth(self, times: Floats) -> Truth:
        undelayed = super().truth(times)
        series: FourierSeries = {}
        for (target, term), values in undelayed.coefficients.items():
            lag = self.delay * sum(term.wave[i] * undelayed.omega[:, i] for i in term.sources(target))
            add_term(series, target, term.function, term.wave, values * np.cos(lag))
            if term.sources(target):
                other, sign = ("cos", -1) if term.function == "sin" else ("sin", 1)
                add_term(series, target, other, term.wave, sign * values * np.sin(lag))
        return replace(undelayed, coefficients=series)

    locked = System.locked
    """A locked pair runs at neither natural rate, so Adler's condition does not hold."""
