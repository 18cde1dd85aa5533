"""A user's SDE in one Python file. docs/extending.md lists the names that the file defines."""

import hashlib
from functools import cache
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ...common.arrays import Floats, Integers
from ...common.errors import UsageError, unknown
from ...common.modules import explain, load_module
from ...common.terms import constant, read_term
from ..schedules import Schedule, evaluate
from ..sde import Sde
from ..trajectory import SimulationError
from ..truth import FourierSeries, Truth, add_term
from .base import System

NAMES = ("SCENARIO", "PARAMETERS", "START", "NOISE", "drift", "phases", "truth")


class UserSystem(System):
    """``source`` is the file's hash. ``omega`` only counts the oscillators, and ``noise`` is of the state variables."""

    kind: Literal["user"] = "user"
    file: str = Field(exclude=True)
    source: str
    parameters: dict[str, Schedule]
    state_noise: tuple[float, ...]

    @model_validator(mode="after")
    def _check_parameters(self) -> Self:
        for name in self.parameters.keys() - (known := load_module(self.file).PARAMETERS).keys():
            raise ValueError(unknown("parameter", name, known))
        return self

    def _call(self, name: str, *arguments: Any) -> Any:
        try:
            return getattr(load_module(self.file), name)(*arguments)
        except Exception as error:
            raise SimulationError(explain(error, self.file)) from None

    def sde(self) -> Sde:
        plain, compiled = _drifts(load_module(self.file).drift, self.file)
        schedules = list(self.parameters.values())
        return Sde(plain, schedules, np.zeros((0, 0), np.intp), np.diag(np.sqrt(self.state_noise)), compiled)

    def state_at(self, phases: Floats) -> Floats:
        return np.array(load_module(self.file).START, dtype=float)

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
        return Truth(times, omega, series, None)

    def links(self, times: Floats) -> list[tuple[tuple[int, ...], int, Floats]]:
        return [
            (tuple(i + 1 for i in sources), target + 1, values)
            for (target, term), values in self.truth(times).coefficients.items()
            if (sources := term.sources(target))
        ]


@cache
def _drifts(drift: Any, file: str) -> tuple[Any, Any]:
    """The user's drift(x, p, out) with the integrators' arguments, and a way to compile it."""

    def wrap(function: Any) -> Any:
        def wrapped(x: Floats, parameters: Floats, structure: Integers, out: Floats) -> None:
            function(x, parameters, out)

        return wrapped

    @cache
    def compiled(signature: Any) -> Any:
        from numba import njit
        from numba.core.errors import NumbaError

        try:
            return njit(signature, boundscheck=True)(wrap(njit(boundscheck=True)(drift)))
        except NumbaError as error:
            reason = next((line for line in str(error).splitlines() if line and "pipeline" not in line), "")
            raise SimulationError(
                f"numba cannot compile drift in {Path(file).name}; simplify it, or set integrator: sdeint ({reason})"
            ) from None

    return wrap(drift), compiled


def scenario_content(path: Path) -> dict[str, Any]:
    """What the same scenario would hold as YAML."""
    module = load_module(str(path))
    if missing := [name for name in NAMES if not hasattr(module, name)]:
        raise UsageError(f"{path.name} must define {', '.join(missing)}")
    try:
        start = np.array(module.START, dtype=float)
        noise = np.broadcast_to(np.array(module.NOISE, dtype=float), start.shape)
        _, size = np.shape(module.phases(np.tile(start, (3, 1))))
        module.drift(start.copy(), np.ones(len(module.PARAMETERS)), np.empty_like(start))
        if noise.min() < 0:
            raise ValueError("NOISE must not be negative")
        system = {"kind": "user", "file": str(path), "source": hashlib.sha256(path.read_bytes()).hexdigest()[:12]}
        system |= {
            "omega": [0] * size,
            "noise": 0,
            "parameters": dict(module.PARAMETERS),
            "state_noise": noise.tolist(),
        }
        return dict(module.SCENARIO) | {"system": system}
    except Exception as error:
        raise UsageError(explain(error, str(path))) from None
