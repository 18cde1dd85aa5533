"""A limit cycle with its phase: the public face of the reduction."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ...common.arrays import Floats
from ...common.checks import real_array
from ...common.errors import UsageError

if TYPE_CHECKING:
    from .field import VectorField

POINTS = 1024
ARRIVED = 3e-3
"""The distance from the cycle, as a share of its range, within which the isochrons count as flat."""
ROUNDS = 9


class LimitCycle:
    """A stable cycle, with its response curve and its isochrons. Made by `reduce_phase`; its constructor is not public.

    ``period`` is in the time of the equations. ``states`` has the shape (points, variables), at equal steps of phase
    from 0, which is the top of the first variable's fundamental. ``response`` has the same shape, and is the advance in
    radians for each unit by which a variable is pushed there.
    """

    def __init__(self, field: "VectorField", start: Floats) -> None:
        from scipy.interpolate import CubicHermiteSpline, CubicSpline  # Slow to import, as the solvers are.

        from .orbit import stable_orbit

        orbit = stable_orbit(field, start)
        self.period = float(orbit.times[-1])
        self._field, self._scale = field, orbit.scale
        self._relaxation = self.period / -np.log(max(orbit.contraction, 1e-9))
        angles, kept = np.unique(2 * np.pi * orbit.times / self.period, return_index=True)
        slopes = orbit.slopes[kept] * self.period / (2 * np.pi)
        self._place = CubicHermiteSpline(angles, orbit.states[kept], slopes, extrapolate="periodic")
        self._response = CubicSpline(angles, orbit.response[kept], extrapolate="periodic")
        fine = np.linspace(0, 2 * np.pi, 32 * POINTS, endpoint=False)
        self._origin = float(np.angle(self._place(fine)[:, 0] @ np.exp(1j * fine)))
        self._marks = np.union1d(angles, fine[::64])
        self.states: Floats = self._place(fine[::32] + self._origin)
        self.response: Floats = self._response(fine[::32] + self._origin)
        self._slope = field(self.states[0])

    def __repr__(self) -> str:
        return f"<LimitCycle of {self.states.shape[1]} variables, with a period of {self.period:.7g}>"

    def phase(self, states: ArrayLike) -> Floats:
        """The phase of the point on the cycle with which each state ends up in step, from 0 to 2π.

        ``states`` has the variables along its last axis. One that does not fall onto the cycle gets NaN.
        """
        given, size = real_array("states", states), len(self._scale)
        if given.shape[-1:] != (size,):
            raise UsageError(f"states must have the {size} variables along the last axis, not the shape {given.shape}")
        if not np.allclose(self._field(self.states[0]), self._slope, rtol=1e-6, atol=0):
            raise UsageError("the drift has changed since this cycle was found; call reduce_phase again")
        every = given.reshape(-1, size).copy()
        phases, elapsed, waiting = np.full(len(every), np.nan), np.zeros(len(every)), np.ones(len(every), bool)
        for round_ in range(ROUNDS):
            waiting &= np.isfinite(every).all(axis=1)
            angles, distances = self._projected(every[waiting])
            is_far = ~(distances < ARRIVED)
            phases[waiting] = np.where(is_far, np.nan, angles - 2 * np.pi * elapsed[waiting] / self.period)
            waiting[waiting] = is_far
            if not waiting.any():
                break
            durations = self._relaxation * (np.log(np.fmin(distances[is_far], 1) / ARRIVED) + 2**round_ / 2)
            every[waiting] = self._field.moved(every[waiting], durations, self._scale)
            elapsed[waiting] += durations
        return ((phases - self._origin) % (2 * np.pi)).reshape(given.shape[:-1])[()]

    def _projected(self, states: Floats) -> tuple[Floats, Floats]:
        """The point of the cycle whose flat isochron holds each state, and the distance from it."""
        angles = rough_phase(self, states)
        for _ in range(2):
            angles += np.einsum("ij,ij->i", self._response(angles), states - self._place(angles))
        return angles, np.linalg.norm((states - self._place(angles)) / self._scale, axis=1)

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self._place(self._marks) / self._scale)


def rough_phase(cycle: LimitCycle, states: Floats) -> Floats:
    """That of the nearest point of the cycle, from an origin of its own."""
    return cycle._marks[cycle._tree.query(np.clip(states / cycle._scale, -1e100, 1e100))[1]]


def reduce_phase(drift: Callable[[Floats], ArrayLike], start: ArrayLike) -> LimitCycle:
    """Find the stable cycle of an oscillator, its phase response curve and its isochrons.

    Parameters
    ----------
    drift : function
        Takes a state as an array, and returns its rate of change. The equations may be stiff. If numba can compile
        it, the phases of many states take microseconds each, and otherwise milliseconds.
    start : array, shape (variables,)
        Any state that falls onto the cycle.

    Returns
    -------
    LimitCycle

    Raises
    ------
    ValueError
        If the state comes to a fixed point, moves chaotically or diverges. The message says which.

    Notes
    -----
    The response curve Z is the periodic solution of Z′ = −DFᵀZ along the cycle, with Z·F = 2π/period. A weak force p
    adds Z·p to the rate of the phase.

    Examples
    --------
    >>> import numpy as np
    >>> from phasebench.simulators import reduce_phase
    >>> cycle = reduce_phase(lambda s: np.array([s[1], (1 - s[0] ** 2) * s[1] - s[0]]), [1, 0])
    >>> round(cycle.period, 6), cycle.phase(cycle.states[256]).round(4).item()
    (6.663287, 1.5708)
    """
    from .field import field_of

    state = real_array("start", start).astype(float)
    if state.ndim != 1 or len(state) < 2 or not np.isfinite(state).all():
        raise UsageError("start must be a row of two or more finite numbers, since one variable cannot oscillate")
    if not callable(drift):
        raise UsageError(f"drift must be a function of the state, not {type(drift).__name__}")
    with np.errstate(all="ignore"):
        if np.shape(slope := drift(state.copy())) != state.shape or np.iscomplexobj(slope):
            raise UsageError(f"drift must return {len(state)} real numbers, one for each variable of start")
    return LimitCycle(field_of(drift, len(state)), state)
