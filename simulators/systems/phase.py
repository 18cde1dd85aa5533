"""Phase oscillators with any Fourier coupling.

    dφ_i/dt = ω_i(t) + Σ [sin(t) · sin(k·φ) + cos(t) · cos(k·φ)] + ξ_i

The model that the inference assumes is exact for them, and their truth is their parameters.
"""

import math
from collections.abc import Sequence
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from ...common.arrays import Floats, Integers
from ..schedules import Schedule, evaluate
from ..sde import Sde
from ..spec import Spec
from ..truth import Truth, add_term, uncoupled_series
from .base import System, on_circles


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
        sourced = [
            (tuple(i for i, k in term.phases.items() if k and i != term.target), term) for term in self.couplings
        ]
        return [(sources, t.target, np.hypot(*evaluate([t.sin, t.cos], times).T)) for sources, t in sourced if sources]

    def sde(self) -> Sde:
        return phase_sde(self.omega_schedules, self.couplings, self.noise_root)

    def state_at(self, phases: Floats) -> Floats:
        return phases

    def phases(self, states: Floats) -> Floats:
        return np.ascontiguousarray(states[:, : self.size])

    def own_variables(self, states: Floats) -> list[Floats]:
        return on_circles(self.phases(states))

    def truth(self, times: Floats) -> Truth:
        omega = self.omega_at(times)
        series = uncoupled_series(omega)
        for term in self.couplings:
            wave = tuple(term.phases.get(i + 1, 0) for i in range(self.size))
            for function, values in zip(("sin", "cos"), evaluate([term.sin, term.cos], times).T, strict=True):
                add_term(series, term.target - 1, function, wave, values)
        return Truth(times, omega, series, self.noise_matrix)

    def locked(self, times: Floats, wave: tuple[int, ...]) -> Floats:
        """Where every coupling is in ψ = wave · φ alone, ψ rests if its rate takes both signs: Adler's condition."""
        series = {key: values for key, values in self.truth(times).coefficients.items() if values.any()}
        multiples = {term: np.dot(term.wave, wave) // np.dot(wave, wave) for _, term in series}
        if any(term.wave != tuple(k * np.array(wave)) for term, k in multiples.items()):
            return super().locked(times, wave)
        parts = np.zeros((len(times), max(multiples.values(), default=0) + 2), complex)
        for (target, term), values in series.items():
            parts[:, multiples[term]] += wave[target] * values * (1 if term.function == "cos" else -1j)
        if not parts[:, 2:].any():
            return (np.abs(parts[:, 0]) < np.abs(parts[:, 1])).astype(float)
        rates = np.real(parts @ np.exp(1j * np.outer(range(parts.shape[1]), np.linspace(0, 2 * np.pi, 4096))))
        return ((rates.min(axis=1) < 0) & (rates.max(axis=1) > 0)).astype(float)


def phase_sde(
    rates: list[Schedule],
    terms: Sequence[FourierTerm],
    diffusion: Floats,
    linear: Sequence[tuple[int, int, float]] = (),
) -> Sde:
    """Each variable has a rate and Fourier terms. An entry (i, j, a) of ``linear`` adds a·x_j to the rate of x_i.

    Variables are numbered from 1.
    """
    width = max((len(term.phases) for term in terms), default=1)
    structure = np.zeros((len(terms) + len(linear), 1 + 2 * width), dtype=np.intp)
    rows = [[term.target - 1, *(n for i, k in sorted(term.phases.items()) for n in (i - 1, k))] for term in terms]
    for row, entries in zip(structure, rows + [[-i, j - 1, 1] for i, j, _ in linear], strict=True):
        row[: len(entries)] = entries
    amplitudes = [amplitude for term in terms for amplitude in (term.sin, term.cos)]
    return Sde(drift, [*rates, *amplitudes, *(x for *_, a in linear for x in (a, 0.0))], structure, diffusion)


def drift(phi: Floats, parameters: Floats, structure: Integers, out: Floats) -> None:
    """A row of ``structure`` holds a term's target, then pairs of variable and multiplier.

    The target −i marks a term of variable i, numbered from 1, that is linear.
    """
    size = len(phi)
    for i in range(size):
        out[i] = parameters[i]
    for term in range(len(structure)):
        angle = 0.0
        for j in range(1, structure.shape[1], 2):
            angle += structure[term, j + 1] * phi[structure[term, j]]
        of_sin, of_cos = parameters[size + 2 * term], parameters[size + 2 * term + 1]
        if structure[term, 0] < 0:
            out[-1 - structure[term, 0]] += of_sin * angle
        elif of_sin:
            out[structure[term, 0]] += of_sin * math.sin(angle)
        if of_cos:
            out[structure[term, 0]] += of_cos * math.cos(angle)
