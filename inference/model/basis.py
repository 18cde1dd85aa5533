"""The Fourier terms in each oscillator's equation (the paper's Eq. 3)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...common.arrays import Integers
from ...common.terms import Term

Link = tuple[tuple[int, ...], int]
"""The sources of a coupling, and its target."""


@dataclass(frozen=True)
class Basis:
    """The terms of each equation, the constant first. Coefficients run equation by equation.

    The sums are taken over *columns*: the constant, then the sine and cosine of each of ``waves``.
    ``targets`` says whose equations these are: all oscillators', or one's when each is solved on its own.
    """

    equations: tuple[tuple[Term, ...], ...]
    targets: tuple[int, ...]

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((tuple(term.wave for term in self.terms), self.targets))

    @property
    def size(self) -> int:
        """The number of equations."""
        return len(self.equations)

    @cached_property
    def terms(self) -> list[Term]:
        """The term of each coefficient."""
        return [term for equation in self.equations for term in equation]

    @cached_property
    def labels(self) -> list[str]:
        return [str(term) for term in self.terms]

    @cached_property
    def longest(self) -> int:
        """The most terms in one equation."""
        return max(map(len, self.equations))

    @cached_property
    def waves(self) -> Integers:
        """Each wave once, shape (waves, oscillators). The zero wave comes first."""
        return np.array(list(dict.fromkeys(term.wave for term in self.terms)), dtype=np.intp)

    @cached_property
    def equation(self) -> Integers:
        """The equation of each coefficient."""
        return np.repeat(np.arange(self.size), [len(equation) for equation in self.equations])

    @cached_property
    def column(self) -> Integers:
        """The column of each coefficient."""
        row = {tuple(wave): i for i, wave in enumerate(self.waves.tolist())}
        return np.array([2 * row[term.wave] - (term.function == "sin") for term in self.terms])

    @cached_property
    def column_set_of(self) -> list[int]:
        """For each equation, its place in ``column_sets``."""
        places: dict[tuple[Term, ...], int] = {}
        return [places.setdefault(equation, len(places)) for equation in self.equations]

    @cached_property
    def column_sets(self) -> list[Integers]:
        """The columns of each equation, with equal sets listed once."""
        return [self.column[self.equation == self.column_set_of.index(k)] for k in range(max(self.column_set_of) + 1)]

    @cached_property
    def constants(self) -> Integers:
        """Where each equation's constant stands among the coefficients."""
        return np.cumsum([0, *map(len, self.equations[:-1])])

    @cached_property
    def links(self) -> dict[Link, Integers]:
        """The coefficients of each coupling. Terms in the target's own phase alone are no coupling."""
        members: dict[Link, list[int]] = {}
        for index, (target, term) in enumerate(zip(self.equation.tolist(), self.terms, strict=True)):
            if sources := term.sources(target):
                members.setdefault((sources, target), []).append(index)
        order = sorted(members, key=lambda link: (len(link[0]), link))
        return {link: np.array(members[link]) for link in order}
