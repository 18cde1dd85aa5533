"""The mean cycle of an oscillator's variables, and the place of each sample on it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import solveh_banded

from ....common.arrays import Floats

POINTS = 512
"""Of a cycle, at equal steps of phase from 0."""
KNOTS = (8, 12, 18, 27, 40, 60)
"""The numbers of pieces that the curve may have."""
ROUNDS = 3
DRIFT_CYCLES = 60
"""The level and the size of each variable may drift, but are taken to be smooth over so many cycles."""
PHASES = 2 * np.pi * np.arange(POINTS) / POINTS


@dataclass(frozen=True)
class Cycle:
    """``states`` and their ``tangents``, which are per radian, have the shape (POINTS, variables)."""

    states: Floats
    tangents: Floats

    @cached_property
    def table(self) -> Floats:
        """The states, the tangents and the derivatives of those, shape (POINTS, 3, variables)."""
        bends = (np.roll(self.tangents, -1, axis=0) - np.roll(self.tangents, 1, axis=0)) / (2 * PHASES[1])
        return np.stack([self.states, self.tangents, bends], axis=1)

    def at(self, phases: Floats) -> tuple[Floats, Floats]:
        place = phases * (POINTS / (2 * np.pi))
        before = np.floor(place).astype(np.intp)
        share, table = (place - before)[:, None], np.hstack([self.states, self.tangents])
        first, second = table[before % POINTS], table[(before + 1) % POINTS]
        states, tangents = np.hsplit(first + share * (second - first), 2)
        return states, tangents


def phase_diffusion(rough: Floats, steps: Floats) -> float:
    """A first guess of the variance that a phase gains in each of its mean ``steps``. NaN in ``rough`` is unknown."""
    wander, lag = rough - np.cumsum(steps), min(round(4 * np.pi / float(np.median(steps))), len(rough) // 2)
    squares = (wander[lag:] - wander[:-lag]) ** 2
    return 2 * float(np.median(np.append(squares[np.isfinite(squares)], 0))) / lag + 1e-8


def registered(y: Floats, rough: Floats, steps: Floats, diffusion: float) -> tuple[Cycle, Floats, Floats]:
    """The cycle, the phase of each sample, and the samples without their slow drift of level and size.

    ``y`` has the shape (samples, variables), with NaN for what is missing. The cycle and the phases are fitted in turn,
    starting from a ``rough`` phase. At each sample it gains its ``steps``, and a variance of ``diffusion``.
    """
    known, cycle_length = np.isfinite(y), round(2 * np.pi / float(np.median(steps)))
    ties = known[1:].any(axis=1) / diffusion  # Nothing ties the phases on either side of a gap.
    phase, cycle = rough, _mean_cycle(y, rough, None)
    y = _without_drift(y, cycle.at(phase)[0], DRIFT_CYCLES * cycle_length)
    for _ in range(ROUNDS):
        states, tangents = cycle.at(phase)
        left = np.where(known, y - states, 0)
        weighted = known * tangents / ((left**2).sum(axis=0) / known.sum(axis=0) + 1e-6)
        # One step of Gauss and Newton, whose matrix has three diagonals.
        middle = (weighted * tangents).sum(axis=1) + np.append(ties, 0) + np.append(0, ties) + 1
        pull = np.diff(ties * (np.diff(phase) - steps[1:]), prepend=0, append=0)
        phase = phase + solveh_banded([np.append(0, -ties), middle], (weighted * left).sum(axis=1) + pull)
        cycle = _mean_cycle(y, phase, cycle)
    origin = np.angle(np.fft.rfft(cycle.states[:, 0])[1])
    return Cycle(*cycle.at(PHASES - origin)), phase + origin, y


def _mean_cycle(y: Floats, phase: Floats, before: Cycle | None) -> Cycle:
    """A closed spline, whose knots lie closer where the cycle ``before`` moves fast or bends."""
    from scipy.interpolate import BSpline  # Slow to import.
    from scipy.ndimage import gaussian_filter1d

    whole = np.isfinite(y).all(axis=1)
    y, bins = y[whole], np.rint(phase[whole] * POINTS / (2 * np.pi)).astype(np.intp) % POINTS
    counts, sums = np.bincount(bins, None, POINTS), np.column_stack([np.bincount(bins, x, POINTS) for x in y.T])
    density = np.ones(POINTS)
    if before:
        density = gaussian_filter1d(np.linalg.norm(before.table[:, 2], axis=1) ** 0.5, POINTS / 64, mode="wrap")
    passed, fits = np.append(0, np.cumsum(density)), []
    for count in KNOTS if before else KNOTS[-2:-1]:
        knots = np.interp(np.arange(count) / count, passed / passed[-1], np.append(PHASES, 2 * np.pi))
        around = np.concatenate([knots[-3:] - 2 * np.pi, knots, knots[:4] + 2 * np.pi])
        splines = BSpline(around, np.eye(count)[np.arange(count + 3) % count], 3)
        design, bending = splines(PHASES), np.diff(np.eye(count)[np.arange(count + 2) % count], 2, axis=0)
        weights = np.linalg.solve((design.T * counts) @ design + 1e-3 * bending.T @ bending, design.T @ sums)
        squares = np.maximum((y**2).sum(axis=0) - (weights * (design.T @ sums)).sum(axis=0), 1e-6 * len(y))
        cost = len(y) * np.log(squares).mean() + 3 * count
        fits.append((cost, Cycle(design @ weights, splines(PHASES, 1) @ weights)))
    return min(fits, key=lambda fit: fit[0])[1]


def _without_drift(y: Floats, states: Floats, length: int) -> Floats:
    """Each variable is taken for a level plus a multiple of its ``states``: splines with pieces of this ``length``."""
    from scipy import sparse  # Slow to import.
    from scipy.interpolate import BSpline
    from scipy.sparse.linalg import spsolve

    pieces = max(round(len(y) / length), 1)
    splines = BSpline.design_matrix(np.arange(len(y)) * pieces / len(y), np.arange(-2.0, pieces + 3), 2)
    steady = np.empty_like(y)
    for v, (values, x) in enumerate(zip(y.T, states.T, strict=True)):
        known = np.isfinite(values)
        design = sparse.hstack([splines.multiply(known[:, None]), splines.multiply((known * x)[:, None])]).tocsc()
        # The ridge holds what the data do not: the course within a gap, and the size of a variable that hardly swings.
        products = design.T @ design + 1e-3 * length * sparse.identity(2 * pieces + 4)
        level, gain = np.asarray(spsolve(products.tocsc(), design.T @ np.nan_to_num(values - x))).reshape(2, -1)
        steady[:, v] = (values - splines @ level) / np.maximum(1 + splines @ gain, 0.1)
    return steady
