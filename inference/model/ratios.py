"""Locking ratios. ``n:m`` between oscillators a and b means that ψ = n·φ_a − m·φ_b stays bounded."""

import itertools
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ...common.checks import InputError
from ...common.terms import MAX_MULTIPLIER, Wave

RatioChoice = str | Sequence[str] | Mapping[tuple[str, str], str | Sequence[str]]

ALIKE = 1.5
"""Rates within this factor have a phase difference that turns more slowly than half the slower one."""


class Resonance(NamedTuple):
    """A reduced ratio between two oscillators, counted from 0 with ``a < b``."""

    a: int
    b: int
    n: int
    m: int

    @property
    def ratio(self) -> str:
        return f"{self.n}:{self.m}"

    def wave(self, size: int) -> Wave:
        return tuple({self.a: self.n, self.b: -self.m}.get(i, 0) for i in range(size))


def parse_ratio(text: Any) -> tuple[int, int]:
    """Read and reduce a ratio: ``"2:8"`` is (1, 4)."""
    match = re.fullmatch(r"\s*(\d+)\s*:\s*(\d+)\s*", text) if isinstance(text, str) else None
    n, m = (int(match[1]), int(match[2])) if match else (0, 0)
    if not (1 <= n <= MAX_MULTIPLIER and 1 <= m <= MAX_MULTIPLIER):
        raise InputError(f"a ratio is text such as '1:4', with whole numbers from 1 to {MAX_MULTIPLIER}, not {text!r}")
    return n // math.gcd(n, m), m // math.gcd(n, m)


def nearest_ratio(first: float, second: float) -> tuple[int, int] | None:
    """The n and m, over one or two slow cycles, for which n times the first rate is nearest to m times the second."""
    halves = round(2 * max(first, second) / max(min(first, second), 1e-12))
    if not 2 <= halves <= MAX_MULTIPLIER:
        return None
    n, m = parse_ratio(f"2:{halves}")
    return (n, m) if first >= second else (m, n)


def are_alike(first: float, second: float) -> bool:
    return max(first, second) < ALIKE * min(first, second)


def resonances(choice: RatioChoice, names: Sequence[str]) -> list[Resonance]:
    """Ratios for every pair, or a mapping from pairs of names to their ratios."""
    if not isinstance(choice, Mapping):
        choice = dict.fromkeys(itertools.combinations(names, 2), choice)
    named = []
    for pair, ratios in choice.items():
        given = [str(name) for name in pair] if isinstance(pair, tuple) else []
        if len(given) != 2 or len(set(given) & set(names)) != 2:
            raise InputError(f"{pair!r} is not a pair of the oscillators {', '.join(names)}")
        a, b = map(names.index, given)
        for text in ratios if isinstance(ratios, Iterable) and not isinstance(ratios, str) else [ratios]:
            n, m = parse_ratio(text)
            named.append(Resonance(a, b, n, m) if a < b else Resonance(b, a, m, n))
    return list(dict.fromkeys(named))
