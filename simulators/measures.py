"""What the truth of a system implies: its frequencies, coefficients, strengths, directions, links and locking."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from ..common.arrays import Floats
from .systems.base import System

Values = dict[tuple[str, ...], Floats]
"""A value at each time, under the labels that its row has in a table: an oscillator, or a source and a target."""


def true_values(
    system: System, times: Floats, ratios: Sequence[str] = (), names: Sequence[str] = ()
) -> dict[str, Values]:
    """All that the system knows of itself, and whether each pair locks at each of ``ratios``.

    The oscillators are numbered from 1, unless they have ``names``.
    """
    truth = system.truth(times)
    names = names or [str(i + 1) for i in range(system.size)]
    squares: Values = {link: np.zeros(len(times)) for link in itertools.permutations(names, 2)}
    present = dict(squares)
    for (target, term), values in truth.coefficients.items():
        if sources := term.sources(target):
            link = _link([i + 1 for i in sources], target + 1, names)
            squares[link] = squares.get(link, 0) + values**2
    for sources, target, size in system.links(times):
        link = _link(sources, target, names)
        present[link] = np.maximum(present.get(link, 0), size != 0, dtype=float)
    strength = {link: np.sqrt(values) for link, values in squares.items()} if truth.coefficients else {}
    with np.errstate(invalid="ignore"):  # An uncoupled pair has no direction.
        direction = {
            (a, b): (strength[a, b] - strength[b, a]) / (strength[a, b] + strength[b, a])
            for a, b in itertools.combinations(names if strength else (), 2)
        }
    if not strength and system.size == 2 and not (present[*names] * present[*names[::-1]]).any():
        one_way = present[*names] - present[*names[::-1]]  # Its index is ±1, whatever the coupling function.
        direction = {tuple(names): np.where(one_way, one_way, np.nan)}
    rates = {(name,): omega / (2 * np.pi) for name, omega in zip(names, truth.omega.T, strict=True)}
    has_rates = bool(np.isfinite(truth.omega).all())
    quantities = {
        "frequency": rates if has_rates else {},
        "coefficient": {(names[i], str(term)): values for (i, term), values in truth.coefficients.items()},
        "strength": strength,
        "direction": direction,
        "present": present,
        "locked": _locking(system, times, ratios, names) if has_rates else {},
    }
    if truth.noise is not None:
        pairs = itertools.combinations_with_replacement(range(system.size), 2)
        quantities["noise"] = {(names[a], names[b]): np.zeros(len(times)) + truth.noise[..., a, b] for a, b in pairs}
    return {name: values for name, values in quantities.items() if values}


def _link(sources: Sequence[int], target: int, names: Sequence[str]) -> tuple[str, str]:
    return "+".join(names[number - 1] for number in sorted(set(sources))), names[target - 1]


def _locking(system: System, times: Floats, ratios: Sequence[str], names: Sequence[str]) -> Values:
    whole = [[int(part) for part in ratio.split(":")] for ratio in ratios]
    reduced = dict.fromkeys((n // math.gcd(n, m), m // math.gcd(n, m)) for n, m in whole)
    return {
        (names[a], names[b], f"{n}:{m}"): system.locked(
            times, tuple({a: n, b: -m}.get(i, 0) for i in range(system.size))
        )
        for a, b in itertools.combinations(range(system.size), 2)
        for n, m in reduced
    }
