"""The rivals' regression of each phase's rate on the terms of its equation."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import groupby, pairwise

import numpy as np

from ...common.arrays import Floats, Integers
from ...common.sharing import shared
from ...inference import InputError
from ...inference.model.basis import Basis
from ...inference.observe.phases import kernels


@dataclass(frozen=True)
class Regression:
    """The sums of a regression of ``count`` values y on the rows of X: G = X Xᵀ, B = X y and V = y·y.

    Each may have a first axis more, for several windows.
    """

    G: Floats
    B: Floats
    V: Floats
    count: Integers

    @cached_property
    def solved(self) -> tuple[Floats, Floats, Floats]:
        """The coefficients, their covariance and the residual variance. Locked phases get a tiny ridge."""
        if (fewest := self.count.min()) <= (terms := self.B.shape[-1]):
            raise InputError(f"a window gives {fewest} values for {terms} terms; take a longer one")
        inverse = np.linalg.inv(self.G + 1e-10 * self.count[..., None, None] * np.eye(terms))
        fit = (inverse @ self.B[..., None])[..., 0]
        variance = np.maximum(self.V - (fit * self.B).sum(axis=-1), 1e-12 * self.V + 1e-300) / (self.count - terms)
        return fit, variance[..., None, None] * inverse, variance


def regressions(phases: Floats, fs: float, basis: Basis, spans: Integers) -> Iterator[Regression]:
    """Of each equation, in the windows between the first and the stop of each row of ``spans``.

    The terms are taken at the start of each step, and need no D term.
    """
    circle = shared(lambda: kernels.on_circle(phases[:-1].T.copy()), phases, regressions)
    for terms, group in groupby(range(basis.size), basis.equations.__getitem__):
        equation = Basis((terms,), tuple(group))
        yield from shared(partial(_alike, phases, fs, circle, equation, spans), phases, equation, spans.tobytes())


def _alike(phases: Floats, fs: float, circle: tuple[Floats, Floats], basis: Basis, spans: Integers) -> list[Regression]:
    """Of targets that share one equation. Windows may overlap, so each is added up from the pieces between all ends."""
    edges, places = np.unique(spans - (0, 1), return_inverse=True)
    rates, pieces = np.diff(phases.T[list(basis.targets)]) * fs, []
    for first, stop in pairwise(edges.tolist()):
        X, y = kernels.design(*circle, basis.waves, first, stop), rates[:, first:stop]
        pieces.append((X @ X.T, y @ X.T, np.einsum("it,it->i", y, y)))
    G, B, V = (
        np.array([sums[first:stop].sum(axis=0) for first, stop in places.reshape(-1, 2).tolist()])
        for sums in map(np.array, zip(*pieces, strict=True))
    )
    G, B = G.take(basis.column, 1).take(basis.column, 2), B.take(basis.column, 2)
    return [Regression(G, B[:, k], V[:, k], np.ptp(spans, axis=1) - 1) for k in range(len(rates))]
