"""A user's SDE in one Python file, with the truth that it states. docs/extending.md lists the names that it defines."""

from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ...common.arrays import Floats, Integers, matrix_power
from ...common.errors import unknown
from ...common.modules import explain, load_module
from ...common.terms import constant, read_term
from ..schedules import Schedule, evaluate
from ..sde import Sde
from ..trajectory import SimulationError
from ..truth import FourierSeries, Truth, add_term
from .base import System


class UserSystem(System):
    """``source`` is the file's hash, and ``omega`` only counts the oscillators.

    ``state_noise`` is the intensity of each variable's additive noise, or their matrix.
    """

    is_checked = True
    kind: Literal["user"] = "user"
    file: str = Field(exclude=True)
    source: str
    parameters: dict[str, Schedule]
    state_noise: tuple[float, ...] | tuple[tuple[float, ...], ...]

    @model_validator(mode="after")
    def _check_parameters(self) -> Self:
        for name in self.parameters.keys() - (known := getattr(self.module, "PARAMETERS", {})).keys():
            raise ValueError(unknown("parameter", name, known))
        return self

    @property
    def module(self) -> ModuleType:
        return load_module(self.file)

    def _call(self, name: str, *arguments: Any) -> Any:
        try:
            return getattr(self.module, name)(*arguments)
        except Exception as error:
            raise SimulationError(explain(error, self.file)) from None

    def sde(self) -> Sde:
        noise = np.array(self.state_noise)
        diffusion = matrix_power(noise, 0.5) if noise.ndim == 2 else np.diag(np.sqrt(noise))
        return sde_of(self.module, list(self.parameters.values()), diffusion)

    def state_at(self, phases: Floats) -> Floats:
        return start_of(self.module)

    def own_variables(self, states: Floats) -> list[Floats]:
        if states.shape[1] % self.size:
            raise SimulationError("to observe state variables, say in OSCILLATORS which belong to which oscillator")
        return super().own_variables(states)

    def phases(self, states: Floats) -> Floats:
        return np.unwrap(np.asarray(self._call("phases", states), dtype=float), axis=0)

    def omega_at(self, times: Floats) -> Floats:
        return self.truth(times).omega

    def truth(self, times: Floats) -> Truth:
        values = evaluate(list(self.parameters.values()), times).T
        series: FourierSeries = {}
        try:
            for key, value in self._call("truth", dict(zip(self.parameters, values, strict=True))).items():
                number, _, text = key.partition(":")
                term, sign = read_term(text, self.size)
                self.check_numbers([int(number)])
                add_term(series, int(number) - 1, term.function, term.wave, sign * (value + np.zeros(len(times))))
            omega = np.column_stack([series[i, constant(self.size)] for i in range(self.size)])
        except (ValueError, KeyError, IndexError, AttributeError, TypeError) as error:
            raise SimulationError(
                f"{Path(self.file).name}: truth must return a dict such as {{'1:const': ω, '2:sin(p1-p2)': ε}}, "
                f"with a const for every oscillator ({error})"
            ) from None
        return Truth(times, omega, series, None, is_written=True)

    def links(self, times: Floats) -> list[tuple[tuple[int, ...], int, Floats]]:
        return [
            (tuple(i + 1 for i in sources), target + 1, values)
            for (target, term), values in self.truth(times).coefficients.items()
            if (sources := term.sources(target))
        ]


def start_of(module: ModuleType) -> Floats:
    """With no START, it is a state that no symmetry of the equations is likely to hold still."""
    if hasattr(module, "START"):
        return np.array(module.START, dtype=float)
    return np.linspace(0.5, 0.1, sum(map(len, module.OSCILLATORS)))


def sde_of(module: ModuleType, schedules: list[Schedule], diffusion: Floats) -> Sde:
    def compiled(signature: Any) -> Any:
        return _drift(module, signature)

    structure = np.zeros((0, 0), np.intp)
    return Sde(_drift(module, None), schedules, structure, diffusion, compiled, hasattr(module, "noise"))


@cache
def _drift(module: ModuleType, signature: Any) -> Any:
    """The user's drift and noise with the integrators' arguments, in plain Python or compiled to a ``signature``."""

    def joined(drift: Any, noise: Any) -> Any:
        def both(x: Floats, parameters: Floats, structure: Integers, out: Floats) -> None:
            drift(x, parameters, out[: len(x)])
            if len(out) > len(x):
                out[len(x) :] = 0
                noise(x, parameters, out[len(x) :].reshape((len(x), len(x))))

        return both

    functions = module.drift, getattr(module, "noise", lambda x, p, out: None)
    if signature is None:
        return joined(*functions)

    from numba import njit
    from numba.core.errors import NumbaError

    try:
        plain = (getattr(function, "py_func", function) for function in functions)
        return njit(signature, boundscheck=True)(joined(*map(njit(boundscheck=True, error_model="numpy"), plain)))
    except NumbaError as error:
        reason = next((line for line in str(error).splitlines() if line and "pipeline" not in line), "")
        name, what = Path(module.__file__ or "").name, "drift or noise" if hasattr(module, "noise") else "drift"
        raise SimulationError(
            f"numba cannot compile {what} in {name}; simplify it, or set integrator: sdeint ({reason})"
        ) from None
