"""The path model of one coefficient, chosen by evidence with the other coefficients held at their estimates.

Each is Gaussian, so that all coefficients can be smoothed together. Its evidence is its marginal likelihood.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from ....common.arrays import Floats
from ...model.compiled import kernel
from ...model.tuning import Tuning
from .course import Scores
from .steps import step_evidence

_WANDERING = {"walk": (-1, 1), "trend": (1, -2, 1)}
# So many filters run side by side. Their states lie at fixed places in one array, or the loop would not vectorise.
_LANES = 32
_A1, _A2, _Q, _AA, _AB, _BB, _NOW, _LAST, _TOTAL, _PRODUCT, _STATE = range(0, 11 * _LANES, _LANES)


@dataclass(frozen=True)
class Path:
    """A constant of prior ``variance``, plus a deviation x with Σ_j weights[j]·x[b + j] ~ N(0, changes[b]).

    A ``variance`` of 0 means no constant. ``start`` is the precision of the first values of a stationary deviation.
    """

    kind: str
    variance: float
    weights: tuple[float, ...] = ()
    changes: Floats = field(default_factory=lambda: np.empty(0))
    start: Floats | None = None


@dataclass(frozen=True)
class _Returning:
    """A constant plus a stationary x_b = a1·x_{b−1} + a2·x_{b−2} + N(0, q), on a grid of times, dampings and sizes."""

    kind: str
    recursion: Callable[[Floats, Floats], tuple[Floats, Floats]]
    log_axes: Floats

    def model(self, time: Floats, damping: Floats, size: Floats) -> Floats:
        """Rows: a1 and a2; then q, the variance and the covariance of neighbours, for blocks of unit precision."""
        a1, a2 = self.recursion(time, damping)
        variance, correlation = size / time, a1 / (1 - a2)
        return np.array([a1, a2, variance * (1 - a2**2) * (1 - correlation**2), variance, variance * correlation])

    @cached_property
    def models(self) -> Floats:
        return self.model(*np.exp(self.log_axes))


def constant_path(score: float, precision: float, tuning: Tuning) -> Path:
    """A spike at zero and a Gaussian slab, as the Gaussian prior that shrinks the estimate by as much."""
    z2 = score**2 / precision
    slab = max(tuning.slab_variance, z2)
    odds = math.sqrt(1 + slab) / tuning.slab_odds * math.exp(-z2 / 2 * slab / (1 + slab))
    kept = min(max(float(slab / (1 + slab) / (1 + odds)), tuning.min_kept), 1 - 1e-9)
    return Path("constant", kept / (1 - kept) / precision)


def varying_paths(scores: Scores) -> list[tuple[float, Path]]:
    """Each kind of changing path at its best, with its log odds against a constant, unless change is hopeless."""
    count, tuning = len(scores.t), scores.tuning
    if count < 4 or not (typical := scores.total / count) > 0:
        return []
    t, p, spread = scores.centred, scores.p, scores.spread
    a1, a2, memory, power = _wandering_grid(count, tuning)
    q, start = 1 / (typical * power), np.full(len(memory), spread)
    evidences = _evidence(t, p, a1, a2, q, start, start, spread + q * memory).reshape(2, -1)
    wandering = list(map(_average, evidences))
    if max(evidence for evidence, _ in wandering) <= scores.against_change - tuning.hopeless:
        return []
    paths = [
        (evidence, Path(kind, 0, weights, np.full(count - len(weights) + 1, math.exp(share @ log_q))))
        for (kind, weights), (evidence, share), log_q in zip(
            _WANDERING.items(), wandering, np.log(q).reshape(2, -1), strict=True
        )
    ]
    paths += [_returning(scores, grid) for grid in _returning_grids(max(float(memory[-1]), 2), tuning)]
    gain, changes = step_evidence(t, p, spread, tuning.jump_cost, tuning.jump_slack, tuning.max_jumps)
    if changes.any():
        paths.append((gain + scores.level, Path("steps", 0, (-1, 1), changes + 1e-4 / scores.total / count)))
    return [
        (evidence + math.log(getattr(tuning, f"{path.kind}_odds")) - scores.against_change, path)
        for evidence, path in paths
    ]


@lru_cache(maxsize=32)
def _wandering_grid(count: int, tuning: Tuning) -> Floats:
    """Rows: a1, a2, the memory and its power, for the walks and then the trends. A memory of L averages L blocks."""
    memory = np.geomspace(tuning.memory_range[0], min(count / 2, tuning.memory_range[1]), tuning.memories)
    ones = np.ones_like(memory)
    return np.hstack([[ones, 0 * ones, memory, memory**2], [2 * ones, -ones, memory, memory**4]])


@lru_cache(maxsize=32)
def _returning_grids(longest: float, tuning: Tuning) -> tuple[_Returning, _Returning]:
    """Of the swings, and of the walks that come back."""
    times, sizes = np.geomspace(tuning.fastest_swing, longest, tuning.swing_periods), np.geomspace(*tuning.swing_sizes)
    swings, walks = np.meshgrid(times, tuning.swing_dampings, sizes), np.meshgrid(times[::2], [1.0], sizes)
    return _Returning("swing", _swing, np.log(swings).reshape(3, -1)), _Returning(
        "walk", _wander, np.log(walks).reshape(3, -1)
    )


def _swing(time: Floats, damping: Floats) -> tuple[Floats, Floats]:
    """A damped oscillator driven by noise: smooth like a trend, but it comes back."""
    damping = np.minimum(damping, 0.999)
    return 2 * np.exp(-damping / time) * np.cos(np.sqrt(1 - damping**2) / time), -np.exp(-2 * damping / time)


def _wander(time: Floats, _: Floats) -> tuple[Floats, Floats]:
    """An Ornstein–Uhlenbeck process: rough like a walk, but it comes back."""
    return np.exp(-1 / (2 * time)), 0 * time


def _returning(scores: Scores, grid: _Returning) -> tuple[float, Path]:
    count = len(scores.t)
    (a1, a2), (q, variance, shared) = grid.models[:2], grid.models[2:] * (count / scores.total)
    # The constant is taken at its mean, and charged for as far as the deviation leaves it known.
    unsure = 1 / scores.total + np.minimum(variance, q / (1 - a1 - a2) ** 2 / count)
    evidences = _evidence(scores.centred, scores.p, a1, a2, q, variance, shared, variance)
    evidence, share = _average(evidences - np.log1p(scores.spread / unsure) / 2)
    a1, a2, *sizes = grid.model(*np.exp(grid.log_axes @ share)).tolist()
    q, variance, shared = (size * count / scores.total for size in sizes)
    start = np.array([[variance, -shared], [-shared, variance]]) / ((variance - shared) * (variance + shared))
    return evidence, Path(grid.kind, np.inf, (-a2, -a1, 1), np.full(count - 2, q), start)


def _average(evidence: Floats) -> tuple[float, Floats]:
    """The log of the mean evidence over a grid, and each point's share of it."""
    most = float(evidence.max())
    weights = np.exp(evidence - most)
    total = weights.sum()
    return most + math.log(total / len(weights)), weights / total


@kernel
def _evidence(t: Floats, p: Floats, a1: Floats, a2: Floats, q: Floats, aa: Floats, ab: Floats, bb: Floats) -> Floats:
    """Kalman filters of x_b = a1·x_{b−1} + a2·x_{b−2} + N(0, q), one for each entry of those arrays.

    ``aa``, ``ab`` and ``bb`` are the prior covariance of the first value and the one before it.
    """
    evidence, s = np.empty(len(q)), np.empty(_STATE)
    for first in range(0, len(q), _LANES):
        for m in range(_LANES):
            k = min(first + m, len(q) - 1)
            s[_A1 + m], s[_A2 + m], s[_Q + m] = a1[k], a2[k], q[k]
            s[_AA + m], s[_AB + m], s[_BB + m] = aa[k], ab[k], bb[k]
            s[_NOW + m], s[_LAST + m], s[_TOTAL + m], s[_PRODUCT + m] = 0.0, 0.0, 0.0, 1.0
        for block in range(len(t)):
            score, precision = t[block], p[block]
            for m in range(_LANES):
                now, u, v, var, cov = s[_NOW + m], s[_A1 + m], s[_A2 + m], s[_AA + m], s[_AB + m]
                surprise, shrink = score - precision * now, 1 / (1 + precision * var)
                a, b, c = var * shrink, cov * shrink, s[_BB + m] - cov * cov * precision * shrink
                s[_TOTAL + m] += now * (score - precision * now / 2) + surprise * surprise * a / 2
                s[_PRODUCT + m] *= shrink
                x, y = now + a * surprise, s[_LAST + m] + b * surprise
                s[_NOW + m], s[_LAST + m] = u * x + v * y, x
                s[_AA + m], s[_AB + m], s[_BB + m] = u * u * a + 2 * u * v * b + v * v * c + s[_Q + m], u * a + v * b, a
            if block % 16 == 15 or block == len(t) - 1:
                for m in range(_LANES):
                    if s[_PRODUCT + m] < 1e-30 or block == len(t) - 1:  # Logarithms are slow, and so taken seldom.
                        s[_TOTAL + m], s[_PRODUCT + m] = s[_TOTAL + m] + np.log(s[_PRODUCT + m]) / 2, 1.0
        for m in range(min(_LANES, len(q) - first)):
            evidence[first + m] = s[_TOTAL + m]
    return evidence
