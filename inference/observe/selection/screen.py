"""A test for every pair of a large network that the search left without a term.

Each such pair is given one wave, and tested over the whole record with the target's other terms fitted beside it. The
pairs that stand out join the basis one at a time. So do those that keep step, which the search cannot see.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....common.arrays import Floats, Integers
from ....common.progress import counted
from ....common.terms import Wave
from ..phases import kernels
from ..phases.window import MAX_COLLINEARITY
from ..waves import LeftOut

JOINING = 0.5
"""So many pairs join each equation by chance, on average."""
MOST_JOINING = 10
TARGETS_AT_A_TIME = 100


@dataclass(frozen=True)
class PhaseSteps:
    """Arrays of shape (oscillators, steps): the velocities, and the cosine and sine of each phase before its step."""

    velocity: Floats
    cos: Floats
    sin: Floats

    def design(self, waves: Integers) -> Floats:
        """The constant, and the sine and cosine of each wave after the first, shape (columns, steps)."""
        held = np.flatnonzero(waves.any(axis=0))
        return kernels.design(self.cos[held], self.sin[held], waves[:, held].copy(), 0, self.cos.shape[1])

    def turns(self) -> np.ndarray:
        """exp(iφ) in single precision."""
        on_circle = np.empty(self.cos.shape, np.complex64)
        on_circle.real, on_circle.imag = self.cos, self.sin
        return on_circle


class Screen:
    """For the waves own·φ_target + other·φ_source."""

    def __init__(self, blocks: Sequence[PhaseSteps], of_target: int, other: int) -> None:
        self._blocks, self._of_target, self._other, self._size = blocks, of_target, other, len(blocks[0].cos)
        self._sources = [((block.cos + 1j * block.sin) ** other).astype(np.complex64) for block in blocks]
        self._count = sum(block.cos.shape[1] for block in blocks)
        doubled = (((b.cos + 1j * b.sin) ** (2 * of_target)).astype(np.complex64) @ (s * s).T for b, s in self._pairs())
        self._doubled = np.sum([part.astype(complex) for part in doubled], axis=0)

    def tests(self, waves: Sequence[set[Wave]], sources: Sequence[Integers], excess: Floats) -> LeftOut:
        """Add to each equation's ``waves`` those of its ``sources`` that stand out, and return the tests of the rest.

        ``excess`` is the noise at each pair's wave over the variance of the residuals, which is 1 if they are white.
        """
        left, needed = list(sources), -2 * np.log(min(JOINING / self._size, 0.02))
        by_target: dict[int, tuple[Any, ...]] = {}
        for joined in range(MOST_JOINING + 1):
            pending = [i for i in range(self._size) if i not in by_target]
            for start in counted(range(0, len(pending), TARGETS_AT_A_TIME), "Testing the other pairs"):
                targets = pending[start : start + TARGETS_AT_A_TIME]
                for i, sums in zip(targets, self._products(targets, waves), strict=True):
                    score, precision, plain = (part[left[i]] for part in self._scores(i, *sums, excess[i]))
                    mean = np.linalg.solve(precision, score[:, :, None])[:, :, 0]
                    squares = (mean * score).sum(axis=1)
                    if squares.max(initial=0) < needed or joined == MOST_JOINING:
                        lingers = np.linalg.eigvalsh(precision)[:, 0] * MAX_COLLINEARITY < plain
                        by_target[i] = left[i], np.full(len(mean), i), mean, precision, lingers
                    else:
                        waves[i].add(self._wave(i, int(left[i][squares.argmax()])))
                        left[i] = np.delete(left[i], squares.argmax())
        columns = zip(*(by_target[i] for i in range(self._size)), strict=True)
        return LeftOut((self._of_target, self._other), *map(np.concatenate, columns))

    def _pairs(self) -> "zip[tuple[PhaseSteps, np.ndarray]]":
        return zip(self._blocks, self._sources, strict=True)

    def _wave(self, target: int, source: int) -> Wave:
        wave = [0] * self._size
        sign = -1 if target < source and self._of_target < 0 else 1
        wave[target], wave[source] = sign * self._of_target, sign * self._other
        return tuple(wave)

    def _products(self, targets: list[int], waves: Sequence[set[Wave]]) -> list[tuple[Floats, np.ndarray]]:
        """For each target, the products of its terms and its velocity with each other, and with each source's wave."""
        fitted = [np.array([(0,) * self._size, *sorted(waves[i])], dtype=np.intp) for i in targets]
        ends = np.cumsum([2 * len(waves) for waves in fitted])
        sums, cross = [np.zeros((2 * len(waves),) * 2) for waves in fitted], np.zeros((ends[-1], self._size), complex)
        offsets = self._blocks[0].velocity[targets].mean(axis=1)
        for block, sources in self._pairs():
            turned = np.empty((ends[-1], sources.shape[1]), np.complex64)
            for i, of_target, total, end, offset in zip(targets, fitted, sums, ends, offsets, strict=True):
                rows = np.vstack([block.design(of_target), block.velocity[i] - offset])
                total += rows @ rows.T
                turned[end - len(rows) : end] = rows * (block.cos[i] + 1j * block.sin[i]) ** self._of_target
            cross += turned @ sources.T
        return list(zip(sums, np.split(cross, ends[:-1]), strict=True))

    def _scores(self, target: int, sums: Floats, cross: np.ndarray, excess: Floats) -> tuple[Floats, Floats, Floats]:
        """For each source: the score and precision of its sine and cosine, and the precision of a wave on its own."""
        cross = np.stack([np.imag(cross).T, np.real(cross).T], axis=2)
        inverse = np.linalg.inv(sums[:-1, :-1] + 1e-7 * self._count * np.eye(len(sums) - 1))
        fit, shared, doubled = inverse @ sums[:-1, -1], cross[:, :-1], self._doubled[target]
        noise = excess * max((sums[-1, -1] - fit @ sums[:-1, -1]) / self._count, 1e-20)
        alone = np.array([[-doubled.real, doubled.imag], [doubled.imag, doubled.real]]).T + self._count * np.eye(2)
        values, axes = np.linalg.eigh(alone / 2 - shared.swapaxes(1, 2) @ inverse @ shared)
        # The sums are in single precision, so a direction that they leave this free is not known at all.
        precision = (axes * np.maximum(values, 1e-4 * self._count)[:, None]) @ axes.swapaxes(1, 2)
        return (cross[:, -1] - fit @ shared) / noise[:, None], precision / noise[:, None, None], self._count / 2 / noise
