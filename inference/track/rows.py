"""What a tracker gives: a posterior for each row of a fit's tables."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...common.arrays import Floats, Integers
from ..model.basis import Basis, Link
from ..observe.waves import SteadyWave
from ..observe.windows import WindowResult

Courses = Sequence[tuple[Floats, Floats]]
"""For each equation: times in seconds, and its mean coefficients at each."""


@dataclass(frozen=True)
class WholeLink:
    """What the whole record says of those terms of a link that the data have ``shown``.

    ``mean`` and ``covariance`` are with no prior, and mean nothing if the link ``changes``. For jitter from block to
    block, the posterior has ``allowed`` so many times the variance of each term that the noise alone would give.

    Each wave has its sine at one of ``sines`` and its cosine after that, and a row of ``sources`` for its multipliers
    of every phase but the target's. ``whole`` is what each cell adds to its estimate, as cosine + i·sine in standard
    errors of that estimate. ``across`` is the part at right angles to its timing. Both have the shape (cells, waves).
    """

    shown: np.ndarray
    mean: Floats
    covariance: Floats
    allowed: Floats
    changes: bool
    sines: Integers
    sources: Integers
    whole: np.ndarray
    across: Floats


@dataclass(frozen=True)
class EquationScores:
    """The middle of each cell in seconds, and its share of all that the record says of this equation."""

    times: Floats
    shares: Floats
    links: dict[Link, WholeLink]


@dataclass(frozen=True)
class Rows:
    """A result at each of ``times``, with the ``starts`` of their windows, in seconds. Arrays have the rows first.

    A tracker that pools the record also gives each row's window as it is ``alone``, and may give the ``courses`` of the
    coefficients more finely than the rows do, and the ``scores`` on which its tests can be calibrated.
    """

    basis: Basis
    times: Floats
    starts: Floats
    results: list[WindowResult]
    alone: list[WindowResult] | None = None
    courses: Courses = ()
    scores: Sequence[Sequence[EquationScores]] = ()

    @cached_property
    def mean(self) -> Floats:
        return np.reshape([result.mean for result in self.results], (-1, len(self.basis.terms)))

    @cached_property
    def sd(self) -> Floats:
        return np.sqrt([result.covariance.diagonal() for result in self.results]).reshape(self.mean.shape)

    @cached_property
    def collinearity(self) -> Floats:
        return np.reshape([result.collinearity for result in self.results], self.mean.shape)

    @property
    def steady_waves(self) -> Sequence[SteadyWave]:
        """Those of a network's links that do not change, as the whole record gives them."""
        return next((result.steady for result in self.results if result.steady), ())

    @cached_property
    def link_places(self) -> dict[Link, int]:
        """The column of each link in the arrays of shape (rows, links)."""
        return {link: k for k, link in enumerate(self.basis.links)}

    @property
    def norms(self) -> Floats:
        """The strengths alone, shape (windows, links)."""
        return np.array([np.linalg.norm(self.mean[:, members], axis=1) for members in self.basis.links.values()]).T

    def flag_values(self, owners: Sequence[Iterable[int]]) -> np.ndarray:
        """The flags of each group of equations as bits, shape (windows, groups)."""
        each = np.array([[flag.value for flag in result.flags] for result in self.results], dtype=int)
        each = each.reshape(len(self.results), self.basis.size)
        if not len(owners):
            return each[:, :0]
        return np.bitwise_or.reduce(each[:, np.array([list(group) for group in owners])], axis=2)

    def block(self, members: Integers) -> tuple[Floats, Floats]:
        """The marginal posterior of some coefficients, in every window."""
        blocks = [result.covariance.take(members) for result in self.results]
        return self.mean[:, members], np.reshape(blocks, (-1, len(members), len(members)))

    @property
    def velocities(self) -> Floats:
        """The mean ones in rad/s, shape (rows, oscillators), with those of the drives."""
        return np.reshape([result.mean_velocity for result in self.results], (-1, self.basis.size))

    def of_links(
        self, measure: Callable[[Floats, Floats], Sequence[Floats]], parts: int, only: np.ndarray | None = None
    ) -> Floats:
        """A measure of each link's posterior, shape (parts, windows, links). Links of one size go together.

        It may be of ``only`` some terms of each row, and is NaN where a link has none of those.
        """
        links = list(self.basis.links.values())
        measured = np.empty((parts, len(self.results), len(links)))
        for size in set(map(len, links)):
            same = [k for k, members in enumerate(links) if len(members) == size]
            means, covariances = zip(*(self.block(links[k]) for k in same), strict=True)
            mean, covariance = np.concatenate(means), np.concatenate(covariances)
            if only is not None:
                kept = np.concatenate([only[:, links[k]] for k in same])
                kept = np.where(kept.any(axis=1, keepdims=True), kept, np.nan)
                mean, covariance = mean * kept, covariance * kept[:, None] * kept[:, :, None]
            values = measure(mean, covariance)
            measured[:, :, same] = np.reshape(values, (parts, len(same), len(self.results))).swapaxes(1, 2)
        return measured
