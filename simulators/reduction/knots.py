"""What is costly to compute is computed at a few times along the schedules, and interpolated between them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.arrays import Floats, Integers
from ..schedules import Schedule, evaluate
from .cycle import LimitCycle

MAX_KNOTS = 16
LEAST_WEIGHT = 1e-3


@dataclass(frozen=True)
class Knots:
    """A value at any time is that at the knots' ``times``, under the ``weights``, of shape (all times, knots).

    ``places`` are the knots among all times.
    """

    times: Floats
    places: Integers
    weights: Floats

    def blend(self, value_at: Callable[[float], Any]) -> Any:
        return np.tensordot(self.weights, np.array([value_at(time) for time in self.times.tolist()]), 1)

    def phases(self, cycle_at: Callable[[float], LimitCycle], states: Floats) -> Floats:
        """The unwrapped phase of a state at each time, by the isochrons of the cycles at the knots around it."""
        turns = np.zeros(len(states), complex)
        for time, weights in zip(self.times.tolist(), self.weights.T, strict=True):
            near = np.abs(weights) > LEAST_WEIGHT
            turns[near] += weights[near] * np.nan_to_num(np.exp(1j * cycle_at(time).phase(states[near])))
        phases, known = np.full(len(states), np.nan), turns != 0
        phases[known] = np.unwrap(np.angle(turns[known]))
        return phases


def knots_of(schedules: Sequence[Schedule], times: Floats) -> Knots:
    parameters = evaluate(list(schedules), times)
    spans = np.ptp(parameters, axis=0)
    points = parameters[:, spans > 0] / spans[spans > 0]
    if not points.size:
        return Knots(times[:1], np.zeros(1, np.intp), np.ones((len(times), 1)))

    from scipy.interpolate import RBFInterpolator  # Slow to import.

    places = spread_out(points)
    # A straight line comes first, so that what is linear in several parameters is exact.
    plane = np.column_stack([np.ones(len(points)), points - points.mean(axis=0)])
    straight = plane @ np.linalg.pinv(plane[places], 1e-6)
    between = RBFInterpolator(points[places], np.eye(len(places)), kernel="linear")(points)
    return Knots(times[places], places, straight + between @ (np.eye(len(places)) - straight[places]))


def spread_out(points: Floats) -> Integers:
    """Choose rows, each as far as possible from those before."""
    chosen, distance = [], np.linalg.norm(points - points.mean(axis=0), axis=1) + 1e9
    while len(chosen) < MAX_KNOTS and distance.max() > 0.02:
        chosen.append(int(distance.argmax()))
        distance = np.minimum(distance, np.linalg.norm(points - points[chosen[-1]], axis=1))
    return np.array(chosen)
