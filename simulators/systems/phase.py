"""Phase oscillators with any Fourier coupling.

    dφ_i/dt = ω_i(t) + Σ [sin(t) · sin(k·φ) + cos(t) · cos(k·φ)] + ξ_i

The model that the inference assumes is exact for them, and their truth is their parameters.
"""

import math
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from ..schedules import Schedule, evaluate
from ..sde import Sde
from ..spec import Floats, Integers, Spec
from ..truth import Harmonic, Truth, add_term
from .base import System


class FourierTerm(Spec):
    """A term in the equation of ``target``. ``phases`` maps oscillators to their multipliers k."""

    target: int
    phases: dict[int, int]
    sin: Schedule = 0.0
    cos: Schedule = 0.0


class PhaseOscillators(System):
    kind: Literal["phase"] = "phase"
    couplings: tuple[FourierTerm, ...] = ()

    @model_validator(mode="after")
    def _check_couplings(self) -> Self:
        for term in self.couplings:
            self.check_numbers([term.target, *term.phases])
            if not any(term.phases.values()):
                raise ValueError("a coupling needs a phase whose multiplier is not zero")
        return self

    def links(self, times: Floats) -> list[tuple[tuple[int, ...], int, Floats]]:
        found = [(tuple(i for i, k in term.phases.items() if k and i != term.target), term) for term in self.couplings]
        return [(sources, t.target, np.hypot(*evaluate([t.sin, t.cos], times).T)) for sources, t in found if sources]

    def sde(self) -> Sde:
        width = max((len(term.phases) for term in self.couplings), default=0)
        structure = np.zeros((len(self.couplings), 1 + 2 * width), dtype=np.intp)
        for row, term in zip(structure, self.couplings, strict=True):
            entries = [term.target - 1, *(n for i, k in sorted(term.phases.items()) for n in (i - 1, k))]
            row[: len(entries)] = entries
        amplitudes = [amplitude for term in self.couplings for amplitude in (term.sin, term.cos)]
        return Sde(drift, self.omega_schedules + amplitudes, structure, self.noise_root)

    def state_at(self, phases: Floats) -> Floats:
        return phases

    def phases(self, states: Floats) -> Floats:
        return states

    def truth(self, times: Floats) -> Truth:
        omega = self.omega_at(times)
        series = {Harmonic(i, "cos", (0,) * self.size): omega[:, i] for i in range(self.size)}
        for term in self.couplings:
            wave = tuple(term.phases.get(i + 1, 0) for i in range(self.size))
            for function, values in zip(("sin", "cos"), evaluate([term.sin, term.cos], times).T, strict=True):
                add_term(series, term.target - 1, function, wave, values)
        return Truth(times, omega, series, self.noise_matrix)

    def locked(self, times: Floats, wave: tuple[int, ...]) -> Floats:
        """Where every coupling is in ψ = wave · φ alone, Adler's condition is exact."""
        series = {term: values for term, values in self.truth(times).coefficients.items() if values.any()}
        if any(any(term.wave) and term.wave != wave for term in series):
            return super().locked(times, wave)
        parts = {"sin": np.zeros(len(times)), "cos": np.zeros(len(times))}
        for term, values in series.items():
            parts[term.function] += wave[term.target] * values * any(term.wave)
        return (np.abs(self.omega_at(times) @ wave) < np.hypot(parts["sin"], parts["cos"])).astype(float)


def drift(phi: Floats, parameters: Floats, structure: Integers, out: Floats) -> None:
    """A row of ``structure`` holds a term's target, then pairs of oscillator and multiplier."""
    size = len(phi)
    for i in range(size):
        out[i] = parameters[i]
    for term in range(len(structure)):
        angle = 0.0
        for j in range(1, structure.shape[1], 2):
            angle += structure[term, j + 1] * phi[structure[term, j]]
        of_sin, of_cos = parameters[size + 2 * term], parameters[size + 2 * term + 1]
        if of_sin:
            out[structure[term, 0]] += of_sin * math.sin(angle)
        if of_cos:
            out[structure[term, 0]] += of_cos * math.cos(angle)
