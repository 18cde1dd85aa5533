"""What is costly to compute is computed at a few times along the schedules, and interpolated between them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...common.arrays import Floats, Integers
from ..schedules import Schedule, evaluate
from .cycle import LimitCycle

MAX_KNOTS = 16
LEAST_WEIGHT = 1e-3


@dataclass(frozen=True)
class Knots:
    """``points`` are the parameters at every time, along the axes on which they change. The knots are at ``places``."""

    times: Floats
    places: Integers
    points: Floats

    @cached_property
    def weights(self) -> Floats:
        """Of a spline, shape (all times, knots). It is exact for what is linear in the parameters."""
        return self._weights("cubic")

    def nearest(self, place: int) -> float:
        """The time of the knot whose parameters are nearest to those at that place."""
        return float(self.times[np.linalg.norm(self.points[self.places] - self.points[place], axis=1).argmin()])

    def blend(self, value_at: Callable[[float], Any]) -> Any:
        return np.tensordot(self.weights, np.array([value_at(time) for time in self.times.tolist()]), 1)

    def phases(self, cycle_at: Callable[[float], LimitCycle], states: Floats) -> Floats:
        """The unwrapped phase of a state at each time, by the isochrons of the cycles at the knots around it."""
        turns = np.zeros(len(states), complex)
        for time, weights in zip(self.times.tolist(), self._weights("linear").T, strict=True):
            near = np.abs(weights) > LEAST_WEIGHT
            turns[near] += weights[near] * np.nan_to_num(np.exp(1j * cycle_at(time).phase(states[near])))
        phases, known = np.full(len(states), np.nan), turns != 0
        phases[known] = np.unwrap(np.angle(turns[known]))
        return phases

    def _weights(self, kernel: str) -> Floats:
        if len(self.places) == 1:
            return np.ones((len(self.points), 1))
        from scipy.interpolate import RBFInterpolator  # Slow to import.

        return RBFInterpolator(self.points[self.places], np.eye(len(self.places)), kernel=kernel, degree=1)(self.points)


def knots_of(schedules: Sequence[Schedule], times: Floats) -> Knots:
    parameters = evaluate(list(schedules), times)
    spans = np.ptp(parameters, axis=0)
    points = parameters[:, spans > 0] / spans[spans > 0]
    places = spread_out(points)
    _, sizes, axes = np.linalg.svd(points[places] - points[places].mean(axis=0), full_matrices=False)
    return Knots(times[places], places, points @ axes[sizes > 1e-3].T)


def spread_out(points: Floats) -> Integers:
    """Choose rows, each as far as possible from those before."""
    chosen, distance = [], np.linalg.norm(points - points.mean(axis=0), axis=1) + 1e9
    while len(chosen) < MAX_KNOTS and distance.max() > 0.02:
        chosen.append(int(distance.argmax()))
        distance = np.minimum(distance, np.linalg.norm(points - points[chosen[-1]], axis=1))
    return np.array(chosen)
