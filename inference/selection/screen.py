"""A test for every pair of a large network that the search left without a term.

Each such pair is given one wave, and tested over the whole record with the target's other terms fitted beside it. The
pairs that stand out join the basis one at a time. So do those that keep step, which the search cannot see.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..measures.steady import Steady, steady
from ..model.terms import Wave
from ..solver import kernels
from ..solver.window import MAX_COLLINEARITY

JOINING = 0.5
"""So many pairs join each equation by chance, on average."""
MOST_JOINING = 10


@dataclass(frozen=True)
class Record:
    """Arrays of shape (oscillators, steps): the velocities, and the cosine and sine of each phase before its step."""

    velocity: Floats
    cos: Floats
    sin: Floats


class Screen:
    """For the waves own·φ_target + other·φ_source."""

    def __init__(self, blocks: Sequence[Record], own: int, other: int) -> None:
        self._blocks, self._own, self._other, self._size = blocks, own, other, len(blocks[0].cos)
        self._sources = [((block.cos + 1j * block.sin) ** other).astype(np.complex64) for block in blocks]
        self._count = sum(block.cos.shape[1] for block in blocks)
        doubled = (((b.cos + 1j * b.sin) ** (2 * own)).astype(np.complex64) @ (s * s).T for b, s in self._pairs())
        self._doubled = np.sum([part.astype(complex) for part in doubled], axis=0)

    def equation(self, target: int, waves: set[Wave], sources: set[int], excess: Floats) -> list[Steady]:
        """Add to ``waves`` those of ``sources`` that stand out, and return the tests of the rest.

        ``excess`` is the noise at each source's wave over the variance of the residuals, which is 1 if they are white.
        """
        left, needed = sorted(sources), -2 * np.log(min(JOINING / self._size, 0.02))
        while True:
            score, precision, plain = self._sums(target, sorted(waves), excess)
            mean = np.linalg.solve(precision, score[:, :, None])[:, :, 0]
            squares = (mean * score).sum(axis=1)[left]
            if not left or squares.max() < needed or len(sources) - len(left) == MOST_JOINING:
                lingers = np.linalg.eigvalsh(precision)[:, 0] * MAX_COLLINEARITY < plain
                return [steady(self._wave(target, j), target, mean[j], precision[j], lingers[j]) for j in left]
            waves.add(self._wave(target, left.pop(squares.argmax()), written=True))

    def _pairs(self) -> "zip[tuple[Record, np.ndarray]]":
        return zip(self._blocks, self._sources, strict=True)

    def _wave(self, target: int, source: int, written: bool = False) -> Wave:
        wave = [0] * self._size
        sign = -1 if written and target < source and self._own < 0 else 1
        wave[target], wave[source] = sign * self._own, sign * self._other
        return tuple(wave)

    def _sums(self, target: int, waves: list[Wave], excess: Floats) -> tuple[Floats, Floats, Floats]:
        """For each source: the score and precision of its sine and cosine, and the precision of a wave on its own."""
        fitted, count = np.array([(0,) * self._size, *waves], dtype=np.intp), 2 * len(waves) + 2
        sums, cross = np.zeros((count, count)), np.zeros((count, self._size), complex)
        offset = self._blocks[0].velocity[target].mean()
        for block, sources in self._pairs():
            rows = np.vstack(
                [kernels.design(block.cos, block.sin, fitted, 0, block.cos.shape[1]), block.velocity[target] - offset]
            )
            turned = rows * (block.cos[target] + 1j * block.sin[target]) ** self._own
            sums, cross = sums + rows @ rows.T, cross + (turned.astype(np.complex64) @ sources.T).astype(complex)
        cross = np.stack([np.imag(cross).T, np.real(cross).T], axis=2)
        inverse = np.linalg.inv(sums[:-1, :-1] + 1e-7 * self._count * np.eye(len(sums) - 1))
        fit, shared, doubled = inverse @ sums[:-1, -1], cross[:, :-1], self._doubled[target]
        noise = excess * max((sums[-1, -1] - fit @ sums[:-1, -1]) / self._count, 1e-20)
        own = np.array([[-doubled.real, doubled.imag], [doubled.imag, doubled.real]]).T + self._count * np.eye(2)
        values, axes = np.linalg.eigh(own / 2 - shared.swapaxes(1, 2) @ inverse @ shared)
        # The sums are in single precision, so a direction that they leave this free is not known at all.
        precision = (axes * np.maximum(values, 1e-4 * self._count)[:, None]) @ axes.swapaxes(1, 2)
        return (cross[:, -1] - fit @ shared) / noise[:, None], precision / noise[:, None, None], self._count / 2 / noise
