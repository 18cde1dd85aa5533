"""Diffusion of chosen coefficients only. The others are propagated in full."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..checks import InputError
from ..model.basis import Basis
from ..model.terms import parse_terms
from ..solver.posterior import Gaussian
from .rule import Rule


@dataclass(frozen=True)
class Selected:
    """Follows the coefficients where ``chosen`` is 1; the rest converge as constants would."""

    rule: Rule
    chosen: Floats

    def __call__(self, posterior: Gaussian) -> Floats | None:
        matrix = self.rule(posterior)
        return None if matrix is None else matrix * self.chosen * self.chosen[:, None]


def chosen_coefficients(varying: Sequence[str], basis: Basis, names: Sequence[str]) -> Floats:
    """Read entries ``TERM`` (in every equation) and ``OSCILLATOR:TERM``."""
    if not isinstance(varying, Iterable):
        raise InputError(f"varying must be a list of terms, such as ['1:const'], not {varying!r}")
    chosen = np.zeros(len(basis.terms))
    for entry in [varying] if isinstance(varying, str) else varying:
        name, _, text = str(entry).rpartition(":")
        if name and name not in names:
            raise InputError(f"varying names {name!r}, but the oscillators are {', '.join(names)}")
        terms = parse_terms(text, basis.size)
        found = np.array([term in terms for term in basis.terms])
        if name:
            found &= basis.equation == names.index(name)
        if not found.any():
            raise InputError(f"varying names {entry!r}, which is not in the basis")
        chosen[found] = 1.0
    return chosen
