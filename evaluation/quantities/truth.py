"""A simulator's truth as the quantities that are scored."""

import itertools
from collections.abc import Sequence

import numpy as np

from ...simulators.spec import Floats
from ...simulators.systems.base import System
from .keys import coefficient_key, link_key, link_of, pair_key, ratio_key
from .series import Quantities, Series


def true_quantities(system: System, times: Floats, ratios: Sequence[str] = ()) -> Quantities:
    """All that the system knows of itself, and whether each pair locks at each of ``ratios``."""
    # Only for their spelling of terms and ratios, and here because the package is slow to import.
    from ...inference.model.ratios import resonances
    from ...inference.model.terms import Term

    truth = system.truth(times)
    names = [str(i + 1) for i in range(truth.omega.shape[1])]
    coefficients = {
        coefficient_key(names[term.target], str(Term(term.function, term.wave))): values
        for term, values in truth.coefficients.items()
    }
    squares: dict[str, Floats] = {
        link_key(a, b): np.zeros(len(truth.times)) for a, b in itertools.permutations(names, 2)
    }
    for key, values in coefficients.items():
        if link := link_of(key):
            squares[link] = squares.get(link, 0) + values**2
    strength = {link: np.sqrt(values) for link, values in squares.items()}
    present = {link_key(a, b): np.zeros(len(times)) for a, b in itertools.permutations(names, 2)}
    for sources, target, size in system.links(times):
        link = link_key("+".join(map(str, sorted(set(sources)))), str(target))
        present[link] = np.maximum(present.get(link, 0), size != 0, dtype=float)
    direction = {}
    for a, b in itertools.combinations(names, 2):
        forward, backward = strength[link_key(a, b)], strength[link_key(b, a)]
        with np.errstate(invalid="ignore"):  # An uncoupled pair has no direction.
            direction[pair_key(a, b)] = (forward - backward) / (forward + backward)
    found = {
        "frequency": dict(zip(names, truth.omega.T / (2 * np.pi), strict=True)),
        "coefficient": coefficients,
        "strength": strength if coefficients else {},
        "direction": direction if coefficients else {},
        "present": present,
        "locked": {
            ratio_key(names[at.a], names[at.b], at.ratio): system.locked(times, at.wave(len(names)))
            for at in (resonances(ratios, names) if ratios else ())
        },
    }
    if truth.noise is not None:
        found["noise"] = {
            pair_key(names[a], names[b]): np.full(len(truth.times), truth.noise[a, b])
            for a, b in itertools.combinations_with_replacement(range(len(names)), 2)
        }
    return {name: _series(columns) for name, columns in found.items() if columns}


def _series(columns: dict[str, Floats]) -> Series:
    return Series(tuple(columns), np.column_stack(list(columns.values()))[None, :, :, None])
