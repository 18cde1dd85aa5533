"""Two implementations of the stochastic Heun scheme. On the same increments they agree to rounding.

Each takes an `Sde`, a state, a start time, a step, the increments and the number of steps in a sample.
It returns the state at each sample after the start. They are imported on use, to keep jobs quick to start.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Literal

from ...common.arrays import Floats
from ..sde import Sde

IntegratorName = Literal["numba", "sdeint"]
Integrator = Callable[[Sde, Floats, float, float, Floats, int], Floats]


def integrator(name: IntegratorName) -> Integrator:
    return import_module({"numba": ".compiled", "sdeint": ".reference"}[name], __name__).integrate
