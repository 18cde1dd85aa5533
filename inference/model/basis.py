"""The Fourier terms in each oscillator's equation (the paper's Eq. 3)."""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..arrays import Integers
from ..checks import InputError
from .ratios import Resonance
from .terms import Term, Wave, constant, leads_positive, parse_terms

BasisChoice = str | Sequence[str] | Mapping[str, Sequence[str]]
Link = tuple[tuple[int, ...], int]
"""The sources of a coupling, and its target."""

MAX_COEFFICIENTS = 4000


@dataclass(frozen=True)
class Basis:
    """The terms of each equation, the constant first. Coefficients run equation by equation.

    The sums are taken over *columns*: the constant, then the sine and cosine of each of ``waves``.
    """

    equations: tuple[tuple[Term, ...], ...]

    @property
    def size(self) -> int:
        """The number of oscillators."""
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
    def column_sets(self) -> list[Integers]:
        """The columns of each equation, with equal sets listed once."""
        sets = dict.fromkeys(tuple(self.column[self.equation == i]) for i in range(self.size))
        return [np.array(columns) for columns in sets]

    @cached_property
    def constants(self) -> Integers:
        """Where each equation's constant stands among the coefficients."""
        return np.flatnonzero(self.column == 0)

    @cached_property
    def links(self) -> dict[Link, Integers]:
        """The coefficients of each coupling. Terms in the target's own phase alone are no coupling."""
        found: dict[Link, list[int]] = {}
        for index, (target, term) in enumerate(zip(self.equation.tolist(), self.terms, strict=True)):
            if sources := term.sources(target):
                found.setdefault((sources, target), []).append(index)
        order = sorted(found, key=lambda link: (len(link[0]), link))
        return {link: np.array(found[link]) for link in order}


def build_basis(choice: BasisChoice, names: Sequence[str], order: int) -> Basis:
    """The basis that the ``basis`` and ``order`` arguments of ``infer`` describe."""
    size = len(names)
    if isinstance(choice, str):
        if choice not in ("pairwise", "full"):
            raise InputError(f"basis must be 'pairwise', 'full' or a list of terms, not {choice!r}")
        return _grid_basis(size, order, size if choice == "full" else min(size, 2))
    if isinstance(choice, Mapping):
        listed = {str(name): terms for name, terms in choice.items()}
        if unknown := [name for name in listed if name not in names]:
            raise InputError(f"basis names {unknown[0]!r}, but the oscillators are {', '.join(names)}")
        equations = tuple(_listed_equation(listed.get(name, ()), size) for name in names)
    else:
        equations = (_listed_equation(choice, size),) * size
    _refuse_too_many(sum(map(len, equations)))
    return Basis(equations)


def with_resonances(basis: Basis, resonances: Sequence[Resonance]) -> Basis:
    """Add each ratio's resonant sine and cosine to both equations of its pair."""
    equations = [list(equation) for equation in basis.equations]
    for at in resonances:
        for i in (at.a, at.b):
            equations[i] += [Term(function, at.wave(basis.size)) for function in ("sin", "cos")]
    widened = Basis(tuple(tuple(dict.fromkeys(equation)) for equation in equations))
    _refuse_too_many(len(widened.terms))
    return widened


def _listed_equation(texts: Sequence[str], size: int) -> tuple[Term, ...]:
    if isinstance(texts, str) or not isinstance(texts, Iterable):
        raise InputError(f"basis needs a list of terms, such as ['sin(p1-p2)'], not {texts!r}")
    terms = [term for text in texts for term in parse_terms(text, size)]
    return tuple(dict.fromkeys([constant(size), *terms]))


@lru_cache(maxsize=16)
def _grid_basis(size: int, order: int, reach: int) -> Basis:
    """Every wave up to ``order`` in an equation's own phase and ``reach - 1`` others."""
    side = 2 * order + 1
    _refuse_too_many(size * (side**size if reach == size else side + (size - 1) * side * (side - 1)))
    equations = []
    for target in range(size):
        waves: set[Wave] = set()
        for others in itertools.combinations(set(range(size)) - {target}, reach - 1):
            axes = [range(-order, order + 1) if i in (target, *others) else [0] for i in range(size)]
            waves.update(filter(leads_positive, itertools.product(*axes)))
        terms = [Term(function, wave) for wave in sorted(waves, key=_rank) for function in ("sin", "cos")]
        equations.append((constant(size), *terms))
    return Basis(tuple(equations))


def _rank(wave: Wave) -> tuple[object, ...]:
    used = [i for i, k in enumerate(wave) if k]
    return len(used), used, [abs(k) for k in wave], [k < 0 for k in wave]


def _refuse_too_many(count: int) -> None:
    if count > MAX_COEFFICIENTS:
        amount = f"{count:,}" if count < 10**9 else "over a billion"
        raise InputError(
            f"this basis has {amount} coefficients and the limit is {MAX_COEFFICIENTS:,}; "
            "lower the order, take fewer oscillators or list the terms in basis"
        )
