"""The equations of one oscillator on its own, and the motion of many of its states at once."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.integrate import RK45, solve_ivp

from ...common.arrays import Floats, Integers
from ..sde import Drift, Sde
from ..trajectory import SimulationError

TOLERANCE = 1e-6
"""Of one step of `VectorField.moved`, as a share of each variable's range."""
WORTH_COMPILING = 100
"""States. Fewer are moved sooner in plain Python."""


@dataclass(frozen=True, eq=False)
class VectorField:
    """The drift of some ``variables`` of an equation whose parameters are frozen, with all others as in ``held``."""

    sde: Sde
    held: Floats
    variables: Integers

    def __call__(self, state: Floats) -> Floats:
        whole, slope = self.held.copy(), np.empty(len(self.held))
        whole[self.variables] = state
        try:
            self.sde.drift(whole, self._parameters, self.sde.structure, slope)
        except OverflowError:  # As the functions of math raise it.
            slope[:] = np.nan
        return slope[self.variables]

    def jacobian(self, state: Floats, scale: Floats) -> Floats:
        """By central differences, for variables that are counted in units of ``scale``."""
        return np.array([self(state + step) - self(state - step) for step in np.diag(1e-5 * scale)]).T / (
            2e-5 * scale[:, None]
        )

    def moved(self, states: Floats, durations: Floats, scale: Floats) -> Floats:
        """Each of the ``states`` after its own duration, or NaN if it diverges."""
        from ..integrators.compiled import DRIFT, TABLE, VECTOR, compiled, types

        if (len(states) < WORTH_COMPILING and "_compiled" not in vars(self)) or self._compiled is None:
            return np.array([self._moved_alone(*pair, scale) for pair in zip(states, durations, strict=True)])
        whole = np.tile(self.held, (len(states), 1))
        whole[:, self.variables] = states
        integers = types.intp[:, ::1], types.intp[::1]
        signature = types.void(types.FunctionType(DRIFT), VECTOR, *integers, TABLE, VECTOR, VECTOR, TABLE)
        tableau = np.vstack([np.pad(RK45.A, ((0, 0), (0, 2))), np.append(RK45.B, 0), RK45.E])
        compiled(_dormand_prince, signature)(
            self._compiled, self._parameters, self.sde.structure, self.variables, whole, durations, scale, tableau
        )
        return whole[:, self.variables]

    def _moved_alone(self, state: Floats, duration: float, scale: Floats) -> Floats:
        def slope(time: float, state: Floats) -> Floats:
            if not np.abs(state / scale).max() < 1e12:
                raise OverflowError
            return self(state)

        try:
            path = solve_ivp(slope, (0, duration), state, "LSODA", rtol=TOLERANCE / 100, atol=TOLERANCE / 100 * scale)
        except OverflowError:
            return state * np.nan
        return path.y[:, -1] if path.success else state * np.nan

    @cached_property
    def _parameters(self) -> Floats:
        return self.sde.parameters(0.0)

    @cached_property
    def _compiled(self) -> Any:
        from ..integrators.compiled import compiled_drift

        try:
            return compiled_drift(self.sde)
        except SimulationError:
            return None


def field_of(drift: Callable[[Floats], Any], size: int) -> VectorField:
    """From a function that returns the rate of change of a state."""

    def wrapped(function: Any) -> Drift:
        def writes(state: Floats, parameters: Floats, structure: Integers, out: Floats) -> None:
            for k, slope in enumerate(function(state)):
                out[k] = slope

        return writes

    def compile_it(signature: Any) -> Any:
        from numba import njit

        try:
            return njit(signature)(wrapped(njit(error_model="numpy")(getattr(drift, "py_func", drift))))
        except Exception as error:  # numba refuses code in many ways, and plain Python will then do.
            raise SimulationError(error) from None

    sde = Sde(wrapped(drift), [], np.zeros((0, 0), np.intp), np.zeros((size, 0)), compile_it)
    return VectorField(sde, np.zeros(size), np.arange(size))


def _dormand_prince(
    drift: Drift,
    parameters: Floats,
    structure: Integers,
    variables: Integers,
    states: Floats,
    durations: Floats,
    scale: Floats,
    tableau: Floats,
) -> None:
    """Move the states in place. SciPy's solvers take one state at a time, and a record has many thousands.

    The last row of the ``tableau`` gives the error of a step, and the one before it the step itself.
    """
    stages = tableau.shape[1]
    slopes, trial, slope = np.empty((stages, len(variables))), np.empty(states.shape[1]), np.empty(states.shape[1])
    for k in range(len(states)):
        left, step, first = durations[k], durations[k] / 50, 0
        trial[:] = states[k]
        while left > 0:
            step = min(step, left)
            for stage in range(first, stages):
                for i, place in enumerate(variables):
                    trial[place] = states[k, place]
                    for earlier in range(stage):
                        trial[place] += step * tableau[stage, earlier] * slopes[earlier, i]
                drift(trial, parameters, structure, slope)
                for i, place in enumerate(variables):
                    slopes[stage, i] = slope[place]
            error, first = 0.0, 1
            for i in range(len(variables)):
                miss = 0.0
                for stage in range(stages):
                    miss += tableau[stages, stage] * slopes[stage, i]
                error += (step * miss / scale[i] / TOLERANCE) ** 2
            if error <= 1:
                left -= step
                for i, place in enumerate(variables):
                    states[k, place], slopes[0, i] = trial[place], slopes[stages - 1, i]
            elif step < 1e-12 * durations[k]:
                states[k], left = np.nan, 0.0
            step *= min(0.9 * (error + 1e-10) ** -0.1, 5.0) if error < 1e6 else 0.2
