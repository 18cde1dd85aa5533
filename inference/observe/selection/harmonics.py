"""The higher harmonics that a record calls for, beyond the order from which a basis sets out.

The steps of a target's phase are gathered on a grid over its own phase and a source's. What the basis leaves of them is
tested wave by wave, against its scatter from one stretch of the record to the next. So the noise may have any colour.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from ....common.arrays import Floats, Integers
from ....common.terms import Wave, leads_positive
from ...model.basis import Basis, Link
from ...model.compiled import kernel
from ...model.families import with_waves
from ...model.settings import PAPER_ORDER
from ...model.turns import steps_of

HIGHEST, GRID, STRETCHES = 8, 32, 32
"""The highest multiple of a phase that is tried, the points on each axis of the grid, and the stretches of a record."""
MAX_OSCILLATORS = 12
"""A larger network keeps its order."""
SURE, FALSE_SHARE = 2e-4, 0.2
"""The level at which a link must show any higher harmonics, and the share of those then taken that may be false."""
LEAST_SIZE = 0.05
"""Of the norm of all the terms. A smaller wave changes no strength, however clear it is."""
STILL = 0.1
"""A wave is not tested if the mean of its unit vector over a stretch has a larger square: it hardly turns."""

Steps = Callable[[int, int], tuple[Floats, Floats, Floats]]
"""For a target and a source: the steps of the target's phase at even times, and the two phases at each."""


@dataclass(frozen=True)
class Harmonics:
    """Of each wave beyond the order: its ``multiples`` of the target's phase and the source's, its p-value and size.

    A wave that is too small, too slow or too fast to count has a p-value of 1. ``scatter`` is what each stretch adds
    to its estimate beside the others, with a norm of 1, shape (waves, stretches).
    """

    multiples: Integers
    p_values: Floats
    sizes: Floats
    scatter: np.ndarray

    def of_coupling(self, is_coupling: bool) -> "Harmonics":
        """The waves that hold the source's phase, or else those that do not."""
        kept = (self.multiples[:, 1] > 0) == is_coupling
        return Harmonics(self.multiples[kept], self.p_values[kept], self.sizes[kept], self.scatter[kept])

    @property
    def taken(self) -> np.ndarray:
        """By Benjamini and Hochberg's rule, if some are beyond doubt.

        That may be one wave, all of the lowest two orders, or those that a sharp response to a smooth force would give.
        """
        orders, ranked = np.abs(self.multiples).max(axis=1), np.sort(self.p_values)
        lowest, is_smooth = orders <= orders.min() + 1, self.multiples[:, 1] <= 1
        least = min(ranked[0] * len(ranked), self._together(lowest), self._together(lowest & is_smooth))
        passed = ranked[ranked <= FALSE_SHARE * np.arange(1, len(ranked) + 1) / len(ranked)]
        return (self.p_values <= passed.max(initial=0)) & (least < SURE)

    def _together(self, waves: np.ndarray) -> float:
        """Fisher's combination, with Brown's allowance for waves whose errors correlate, as under uneven noise."""
        count, shared = waves.sum(), np.abs(self.scatter[waves] @ self.scatter[waves].conj().T) ** 2
        alike = max(shared.sum() / count - (count - 1) / (STRETCHES - 1), 1)
        return float(chdtrc(2 * count / alike, -2 * np.log(self.p_values[waves] + 1e-300).sum() / alike))


def with_harmonics(
    basis: Basis, targets: Collection[int], steps: Steps, is_trusted: Callable[[Link], bool], own_terms: bool
) -> Basis:
    """With the waves that each link from one source to the ``targets`` calls for, and the ``own_terms`` too.

    Among so many waves, one may well turn with a rhythm of the target's own. So a link must be one that ``is_trusted``.
    """
    links = [(sources[0], target) for sources, target in basis.links if len(sources) == 1 and target in targets]
    added: list[set[Wave]] = [set() for _ in basis.equations]
    for source, target in links if basis.size <= MAX_OSCILLATORS else ():
        found = harmonics(*steps(target, source))
        coupling, own = (part.multiples[part.taken].tolist() for part in map(found.of_coupling, (True, False)))
        for first, second in coupling * bool(coupling and is_trusted(((source,), target))) + own * own_terms:
            wave = tuple({target: first, source: second}.get(i, 0) for i in range(basis.size))
            added[target].add(wave if leads_positive(wave) else tuple(-k for k in wave))
    return with_waves(basis, [sorted(waves) for waves in added]) if any(added) else basis


def harmonics(steps: Floats, own: Floats, other: Floats) -> Harmonics:
    """From the ``steps`` of a phase, at evenly spaced values of it and of a source's. NaN is what is not known."""
    counts, sums, rates = _gathered(steps, own, other)
    multiples = np.argwhere(np.ones((2 * HIGHEST + 1, HIGHEST + 1))) - [HIGHEST, 0]
    multiples = multiples[(multiples[:, 1] > 0) | (multiples[:, 0] > 0)]
    is_fitted = np.abs(multiples).max(axis=1) <= PAPER_ORDER
    angles = np.argwhere(np.ones((GRID, GRID))) @ multiples[is_fitted].T * (2 * np.pi / GRID)
    design, in_all = np.hstack([np.cos(angles), np.sin(angles)]), counts.sum(axis=0)

    # Each stretch has a mean step of its own, since the rate may change.
    lengths = np.maximum(counts.sum(axis=1, keepdims=True), 1)
    sums, means = sums - counts * sums.sum(axis=1, keepdims=True) / lengths, counts @ design / lengths
    products = (design.T * in_all) @ design - (means * lengths).T @ means
    fitted = np.linalg.solve(products + 1e-6 * lengths.sum() * np.eye(len(products)), design.T @ sums.sum(axis=0))
    left = sums - counts * (design @ fitted - (means @ fitted)[:, None])

    tested = multiples[~is_fitted]
    scores, turns = (np.fft.rfft2(grid.reshape(-1, GRID, GRID))[:, *tested.T] for grid in (left, counts / lengths))
    ratios = np.abs(scores.mean(axis=0)) ** 2 / (scores.var(axis=0) + 1e-300)
    sizes = 2 * np.abs(scores.sum(axis=0)) / lengths.sum()
    counted = (sizes > LEAST_SIZE * np.linalg.norm(fitted)) & ((np.abs(turns) ** 2).mean(axis=0) < STILL)
    counted &= np.abs(tested @ rates) + np.abs(rates[0]) < 0.8 * np.pi  # Its side lines must be clear of aliases.
    # Fisher's F, with two degrees of freedom above and two for each further stretch below.
    p_values, scatter = np.where(counted, (1 + ratios) ** (1 - STRETCHES), 1), (scores - scores.mean(axis=0)).T
    return Harmonics(tested, p_values, sizes, scatter / (np.linalg.norm(scatter, axis=1, keepdims=True) + 1e-150))


@kernel
def _gathered(steps: Floats, own: Floats, other: Floats) -> tuple[Floats, Floats, Floats]:
    """The number and the sum of the steps in each stretch and cell, and the mean step of each phase."""
    counts, sums, rates = np.zeros((STRETCHES, GRID * GRID)), np.zeros((STRETCHES, GRID * GRID)), np.zeros(3)
    for n in range(1, len(steps)):
        first, second = (own[n] - own[n - 1]) / (2 * np.pi), (other[n] - other[n - 1]) / (2 * np.pi)
        if np.isfinite(steps[n] + first + second):
            row, column = np.rint(own[n] * (GRID / (2 * np.pi))), np.rint(other[n] * (GRID / (2 * np.pi)))
            stretch, cell = n * STRETCHES // len(steps), int(row) % GRID * GRID + int(column) % GRID
            counts[stretch, cell] += 1
            sums[stretch, cell] += steps[n]
            rates[0] += first - np.rint(first)
            rates[1] += second - np.rint(second)
            rates[2] += 1
    for k in range(2):
        rates[k] *= 2 * np.pi / max(rates[2], 1.0)
    return counts, sums, rates[:2]


def phase_steps(phases: Floats, target: int, source: int) -> tuple[Floats, Floats, Floats]:
    """Of given phases, shape (samples, oscillators), with both in the middle of each step."""
    own, other = (steps_of(phases[:, i]) for i in (target, source))
    return own, phases[:-1, target] + own / 2, phases[:-1, source] + other / 2
