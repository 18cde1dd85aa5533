"""What a tracker may ask of the data, whatever kind they are."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from ...common.arrays import Floats, Integers
from ...common.terms import Term
from ..model.basis import Basis
from ..model.compiled import kernel
from ..model.tuning import Tuning
from .phases.linear import invert
from .phases.posterior import Gaussian
from .windows import WindowResult


@dataclass(frozen=True)
class Observations:
    """Block b has the log likelihood ηᵀc − cᵀJc/2 in the coefficients c of that time."""

    J: Floats
    eta: Floats

    def __post_init__(self) -> None:
        for name in ("J", "eta"):  # Each other layout would be compiled anew.
            object.__setattr__(self, name, np.ascontiguousarray(getattr(self, name)))

    @cached_property
    def total(self) -> Floats:
        """J of the whole record."""
        return self.J.sum(axis=0)

    def rotated(self, rotation: Floats) -> "Observations":
        """In the coefficients x, where c = rotation · x."""
        turned = _turned(self.J, np.ascontiguousarray(rotation), np.ascontiguousarray(np.argwhere(rotation)))
        return Observations(turned, self.eta @ rotation)

    def blurred(self, k: int, variance: float) -> "Observations":
        """With coefficient k jittering from block to block by this variance, and that jitter integrated out."""
        column = self.J[:, :, k]
        gain = column / (1 / variance + column[:, k, None])
        return Observations(self.J - gain[:, :, None] * column[:, None], self.eta - gain * self.eta[:, k, None])


@kernel
def _turned(J: Floats, rotation: Floats, entries: Integers) -> Floats:
    """Rᵀ J R for each block's symmetric J. ``entries`` are the few places at which R is not 0."""
    size = len(rotation)
    rotated, half = np.zeros(J.shape), np.empty((size, size))
    for block in range(len(J)):
        own, turned = J[block], rotated[block]
        for entry in range(len(entries)):
            i, k = entries[entry, 0], entries[entry, 1]
            weight, source, target = rotation[i, k], own[i], turned[k]
            for j in range(size):
                target[j] += weight * source[j]
        for j in range(size):
            for k in range(size):
                half[j, k], turned[k, j] = turned[k, j], 0.0
        for entry in range(len(entries)):
            i, k = entries[entry, 0], entries[entry, 1]
            weight, source, target = rotation[i, k], half[i], turned[k]
            for j in range(size):
                target[j] += weight * source[j]
    return rotated


class Evidence(Protocol):
    """What blocks of ``length`` samples, end to end, say of one equation."""

    @property
    def length(self) -> float: ...

    @property
    def is_white(self) -> bool:
        """Whether the noise is so plain that a term's estimate over the whole record has its stated variance."""
        ...

    @property
    def forms(self) -> Sequence[tuple[list[int], Floats]]:
        """The places of some tracked coefficients, with the proportions that the whole record shows among them."""
        ...

    def __len__(self) -> int: ...

    def tracked(self, equation: Sequence[Term]) -> list[object]:
        """A label for each coefficient that the blocks speak of. The first is a frequency, less its typical value.

        The sine and the cosine of one wave stand side by side, and share their label.
        """
        ...

    def observations(self, coefficients: Floats | float) -> Observations:
        """Given the present estimate in each block, from which the noise of that block may be judged."""
        ...

    def to_equation(self, positions: Floats) -> tuple[Floats, Floats]:
        """At ``positions`` counted in blocks: the matrix from those coefficients to the equation's own, and what is
        then added to its constant.
        """
        ...

    def cells(self) -> "Sequence[Evidence]":
        """The same in the shortest cells whose variance is known. If a link's source may lose its phase within one
        of those, shorter ones follow, whose variance means nothing.
        """
        ...


@dataclass(frozen=True)
class DirectEvidence:
    """A base for evidence of the equation's ``size`` coefficients themselves, with the constant less ``offset``."""

    length: int
    offset: float
    size: int
    is_white: bool
    forms = ()

    def tracked(self, equation: Sequence[Term]) -> list[object]:
        return [term.wave for term in equation]

    def to_equation(self, positions: Floats) -> tuple[Floats, Floats]:
        return np.eye(self.size), np.full(len(positions), self.offset)

    def cells(self) -> Sequence[Any]:
        return [self]


@dataclass(frozen=True)
class FixedEvidence(DirectEvidence):
    """Evidence whose noise is settled already."""

    fixed: Observations

    def __len__(self) -> int:
        return len(self.fixed.eta)

    def observations(self, coefficients: Floats | float) -> Observations:
        return self.fixed


def shortest_affordable(samples: int, basis: Basis, tuning: Tuning) -> float:
    """The length of a block in samples, at which the sums of all blocks just fit in the memory that they may take."""
    return samples * sum(len(equation) ** 2 for equation in basis.equations) / tuning.max_block_values


def window_evidence(
    windows: Sequence[WindowResult], length: int, members: Integers, offset: float, is_white: bool
) -> FixedEvidence:
    """From whole windows fitted on their own. Their covariances allow for coloured noise, which block sums cannot."""
    J, eta = np.zeros((len(windows), len(members), len(members))), np.zeros((len(windows), len(members)))
    for b, window in enumerate(windows):
        covariance, mean = window.covariance.take(members), window.dynamics[members]
        inverse = invert(covariance + 1e-12 * np.diag(covariance.diagonal())) if np.isfinite(covariance).all() else None
        if inverse is not None:
            J[b], eta[b] = inverse, inverse @ (mean - offset * (np.arange(len(members)) == 0))
    return FixedEvidence(length, offset, len(members), is_white, Observations(J, eta))


class Window(Protocol):
    def update(self, part: Basis, prior: Gaussian | None) -> tuple[WindowResult, Gaussian | None]:
        """For some of the equations: the result to report, and the posterior to pass on. No prior is a flat one."""
        ...


class Likelihood(Protocol):
    """A stretch of a record. Positions in it are counted in samples, at the rate of the settings."""

    @property
    def entangled(self) -> bool:
        """Whether the coefficients' errors correlate and differ much in size, even when the phases fill the torus."""
        ...

    def __len__(self) -> int: ...

    def between(self, start: int, stop: int) -> "Likelihood": ...

    def window(self, start: int, length: int, may_sweep: bool) -> Window:
        """One window, within which the coefficients are constant, but for a natural frequency that ``may_sweep``."""
        ...

    def blocks(self, basis: Basis, windows: Sequence[WindowResult], window: int, length: int) -> list[Evidence]:
        """For each equation, in blocks of ``length`` samples or as short as the data allow.

        ``windows`` are the results of windows on their own, ``window`` samples each and end to end.
        """
        ...
