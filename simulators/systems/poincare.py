"""Poincaré limit-cycle oscillators (the paper's Eqs. 12, 13 and 16).

    dx_i/dt = −(r_i − 1) x_i − ω_i(t) y_i + Σ ε(t) q(x) + ξ
    dy_i/dt = −(r_i − 1) y_i + ω_i(t) x_i + Σ ε(t) q(y) + ξ′

with r_i = √(x_i² + y_i²), independent ξ and ξ′, and the phase atan2(y_i, x_i). For target i, q is

    difference   x_i − x_j
    power        |x_j − x_i| ^ exponent(t)
    product      the product of the sources' x: linear for one source, joint for several

A coupling adds ε (x_i q(y) − y_i q(x)) / r_i² to the phase velocity. That depends on the amplitudes, so the
true coupling function is not the structural ε; `averaging` says how it is found.
"""

import math
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ...common.arrays import Floats, Integers
from ..averaging import averaged_truth
from ..schedules import Schedule, evaluate
from ..sde import Sde
from ..spec import Spec
from ..truth import Truth
from .base import System, on_unit_circle, winding_angle

_FORMS = ("difference", "power", "product")


class Coupling(Spec):
    target: int
    sources: tuple[int, ...] = Field(min_length=1, max_length=3)
    strength: Schedule
    form: Literal["difference", "power", "product"] = "difference"
    exponent: Schedule = 1.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.form != "product" and len(self.sources) > 1:
            raise ValueError(f"{self.form} coupling has one source; a joint coupling has the form product")
        if self.form != "power" and self.exponent != 1.0:
            raise ValueError("only power coupling has an exponent")
        if self.target in self.sources:
            raise ValueError("an oscillator cannot be its own source")
        return self

    @property
    def involved(self) -> list[int]:
        """The target and the sources, counted from 0."""
        return sorted({number - 1 for number in (self.target, *self.sources)})

    def phase_drift(self, amplitudes: Floats, phases: Floats, time: float) -> Floats:
        """What the coupling adds to its target's phase velocity for ε = 1, at each row of the arguments."""
        i, sources = self.target - 1, [number - 1 for number in self.sources]
        x, y = amplitudes * np.cos(phases), amplitudes * np.sin(phases)
        if self.form == "product":
            qx, qy = (u[:, sources].prod(axis=1) for u in (x, y))
        else:
            qx, qy = (u[:, i] - u[:, sources[0]] for u in (x, y))
        if self.form == "power":
            exponent = evaluate([self.exponent], np.array([time]))[0]
            qx, qy = np.abs(qx) ** exponent, np.abs(qy) ** exponent
        return (x[:, i] * qy - y[:, i] * qx) / amplitudes[:, i] ** 2


class PoincareOscillators(System):
    kind: Literal["poincare"] = "poincare"
    couplings: tuple[Coupling, ...] = ()

    @model_validator(mode="after")
    def _check_couplings(self) -> Self:
        self.check_numbers(number for link in self.couplings for number in (link.target, *link.sources))
        return self

    def links(self, times: Floats) -> list[tuple[tuple[int, ...], int, Floats]]:
        return [(link.sources, link.target, evaluate([link.strength], times)[:, 0]) for link in self.couplings]

    def sde(self) -> Sde:
        structure = np.zeros((len(self.couplings), 6), dtype=np.intp)
        for row, link in zip(structure, self.couplings, strict=True):
            entries = [link.target - 1, _FORMS.index(link.form), len(link.sources)]
            row[: 3 + len(link.sources)] = entries + [number - 1 for number in link.sources]
        parameters = [schedule for link in self.couplings for schedule in (link.strength, link.exponent)]
        return Sde(drift, self.omega_schedules + parameters, structure, np.kron(self.noise_root, np.eye(2)))

    def state_at(self, phases: Floats) -> Floats:
        return on_unit_circle(phases)

    def phases(self, states: Floats) -> Floats:
        return winding_angle(states[:, ::2], states[:, 1::2])

    def truth(self, times: Floats) -> Truth:
        return averaged_truth(self.sde(), self.omega_at(times), self.couplings, self.links(times), times)


def drift(state: Floats, parameters: Floats, structure: Integers, out: Floats) -> None:
    """``state`` is x_1, y_1, x_2 and so on. A row of ``structure`` is target, form, count, sources."""
    size = len(state) // 2
    for i in range(size):
        x, y = state[2 * i], state[2 * i + 1]
        pull = 1.0 - math.sqrt(x * x + y * y)
        out[2 * i] = pull * x - parameters[i] * y
        out[2 * i + 1] = pull * y + parameters[i] * x
    for link in range(len(structure)):
        target, form = structure[link, 0], structure[link, 1]
        for axis in range(2):
            if form == 2:
                q = 1.0
                for source in range(structure[link, 2]):
                    q *= state[2 * structure[link, 3 + source] + axis]
            else:
                q = state[2 * target + axis] - state[2 * structure[link, 3] + axis]
            if form == 1:
                q = abs(q) ** parameters[size + 2 * link + 1]
            out[2 * target + axis] += parameters[size + 2 * link] * q
