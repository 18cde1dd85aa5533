"""The waves that may join a network's equations, and the scores of all of them at once."""

import itertools
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....common.arrays import Floats, Integers
from ....common.terms import Wave, leads_positive
from ...model.basis import Link
from ...model.families import allowed

MAX_SIZE = {1: 10**9, 2: 16, 3: 8}
"""Terms with this many sources are tried in networks of up to this size."""


@dataclass(frozen=True)
class Candidates:
    """A candidate is a target, one of the multipliers ``of_target``, and a row of ``waves`` for the sources.

    ``shape`` has an entry for each candidate, and is −1 where there is none. Candidates of one shape have the
    same multipliers in other oscillators, and share their prior odds.
    """

    of_target: Integers
    waves: Integers
    shape: Integers

    def wave(self, target: int, multiple: int, row: int) -> Wave:
        wave = self.waves[row].copy()
        wave[target] = self.of_target[multiple]
        return tuple((wave if leads_positive(tuple(wave)) else -wave).tolist())

    def scores(self, targets: Integers, residuals: Floats, turns: np.ndarray) -> np.ndarray:
        """Σ residual · exp(i wave·φ) for the candidates of ``targets``, from ``turns`` = exp(iφ), as one product."""
        powers = {0: np.ones_like(turns)}
        for k in range(1, self.of_target[-1] + 1):
            powers[k] = powers[k - 1] * turns
            powers[-k] = powers[k].conj()
        residuals = residuals[targets].astype(np.float32)
        left = np.stack([residuals * powers[k][targets] for k in self.of_target.tolist()], axis=1)
        right = np.ones((len(self.waves), turns.shape[1]), dtype=turns.dtype)
        for row, i, multiplier in self._factors:
            right[row] *= powers[multiplier][i]
        return (left.reshape(-1, turns.shape[1]) @ right.T).reshape(len(targets), *self.shape.shape[1:])

    @cached_property
    def _factors(self) -> list[list[int]]:
        return np.column_stack([np.argwhere(self.waves), self.waves[self.waves != 0]]).tolist()

    @cached_property
    def sources(self) -> Integers:
        """How many each row of ``waves`` has."""
        return np.count_nonzero(self.waves, axis=1)

    def frequencies(self, velocity: Floats) -> Floats:
        return np.abs(velocity[:, None, None] * self.of_target[:, None] + self.waves @ velocity)


def candidates(size: int, by_sources: tuple[int, ...], absent: frozenset[Link]) -> Candidates:
    """``by_sources`` is the order of terms with one, two and three sources."""
    reach = max(by_sources)
    multiples, rows, orders = np.arange(-reach, reach + 1), [np.zeros(size, np.intp)], [by_sources[0]]
    for count, order in enumerate(by_sources, 1):
        steps = [k for k in range(-order, order + 1) if k]
        for sources in itertools.combinations(range(size), count) if size <= MAX_SIZE[count] else ():
            for multipliers in filter(leads_positive, itertools.product(steps, repeat=count)):
                rows.append(np.zeros(size, np.intp))
                rows[-1][list(sources)] = multipliers
                orders.append(order)
    waves, kinds = np.array(rows), {}
    kind = np.array([kinds.setdefault(tuple(row[row != 0]), len(kinds)) for row in waves])
    exists = (waves.T == 0)[:, None, :] & (np.abs(multiples)[:, None] <= np.array(orders))
    exists[:, multiples <= 0, 0] = False
    for row, wave in enumerate(waves if absent else ()):
        exists[:, :, row] &= np.array([[allowed(tuple(np.flatnonzero(wave).tolist()), i, absent)] for i in range(size)])
    return Candidates(
        multiples, waves, np.where(exists, kind * len(multiples) + np.arange(len(multiples))[:, None], -1)
    )
