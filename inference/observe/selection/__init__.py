"""The terms of a fit: those that were asked for, or for a network those that the evidence supports."""

from typing import NamedTuple

import numpy as np

from ....common.arrays import Floats
from ....common.checks import InputError
from ...model.basis import Basis
from ...model.families import build_basis, with_resonances
from ...model.ratios import resonances
from ...model.settings import Settings
from ..waves import LeftOut
from .search import select_basis


class ChosenBasis(NamedTuple):
    """A basis, a sentence on how it came about, and the tests of the pairs that have no term in it."""

    basis: Basis
    note: str
    left_out: LeftOut | None = None

    def with_harmonics(self, wider: Basis) -> "ChosenBasis":
        if wider == self.basis:
            return self
        note = f"{self.note} The record calls for higher harmonics too, up to order {np.abs(wider.waves).max()}."
        return ChosenBasis(wider, note, self.left_out)


def choose_basis(settings: Settings, names: tuple[str, ...], record: Floats | None) -> ChosenBasis:
    """Choosing one for a network takes the whole ``record``."""
    absent, left_out = settings.absent_links(names), None
    if not is_searched(settings, names):
        basis = build_basis(settings.basis, names, settings.least_order, absent)
        name = "pairwise" if settings.basis == "auto" else settings.basis
        note = f"The {name} basis of order {settings.least_order}." if isinstance(name, str) else "The listed terms."
    elif record is None:
        raise InputError(
            "a stream cannot choose terms for a network; name a basis, or pass fit.basis of an earlier fit"
        )
    else:
        noisy = _with_some_noise(record, settings.drivers)
        basis, note, left_out = select_basis(noisy, settings.fs, names, settings.least_order, absent)
    if settings.ratios is not None or settings.drivers:
        basis = settings.undriven(with_resonances(basis, resonances(settings.ratios or (), names)))
        left_out = left_out and left_out.without(basis.links)
    return ChosenBasis(basis, note, left_out)


def is_searched(settings: Settings, names: tuple[str, ...]) -> bool:
    return isinstance(settings.basis, str) and settings.basis == "auto" and len(names) > 2


def _with_some_noise(phases: Floats, drivers: tuple[int, ...]) -> Floats:
    """The search for terms scales every equation by its noise, and a drive may have none."""
    if not drivers:
        return phases
    noisy = phases.copy()
    noisy[:, drivers] += np.random.default_rng(0).normal(scale=1e-5, size=(len(phases), len(drivers))).cumsum(axis=0)
    return noisy
