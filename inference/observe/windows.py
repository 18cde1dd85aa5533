"""What is kept of a window."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import Any

import numpy as np
from scipy.linalg import block_diag

from ...common.arrays import Floats, Integers
from ..model.basis import Basis, Link
from ..model.flags import Flag
from ..model.tuning import Tuning
from .waves import SteadyWave

Doubt = Mapping[Flag, float]
"""Flags of one link, each with the strength in rad/s that the link must clearly exceed to be rid of it."""


@dataclass(frozen=True)
class Blocks:
    """A block-diagonal covariance: one block if the equations were solved together, else one each."""

    blocks: tuple[Floats, ...]

    @cached_property
    def _starts(self) -> list[int]:
        return [0, *accumulate(map(len, self.blocks))]

    def diagonal(self) -> Floats:
        return np.concatenate([block.diagonal() for block in self.blocks])

    def take(self, members: Integers) -> Floats:
        """The covariance of some coefficients, given in rising order."""
        owner, within = self._place(members)
        if within[-1] < len(self.blocks[owner]):
            return self.blocks[owner].take(within, 0).take(within, 1)
        parts = np.split(members, np.searchsorted(members, self._starts[owner + 1 : -1]))
        return np.asarray(block_diag(*(self.take(part) for part in parts if len(part))))

    def with_block(self, members: Integers, covariance: Floats) -> "Blocks":
        """With this covariance of some coefficients of one equation."""
        owner, within = self._place(members)
        block = self.blocks[owner].copy()
        block[within[:, None], within] = covariance
        return Blocks((*self.blocks[:owner], block, *self.blocks[owner + 1 :]))

    def _place(self, members: Integers) -> tuple[int, Integers]:
        """The block that holds the first of them, and where they stand from its start."""
        owner = bisect_right(self._starts, int(members[0])) - 1
        return owner, members - self._starts[owner]


@dataclass(frozen=True)
class WindowResult:
    """Whatever the data do not give is NaN.

    ``mean`` and ``collinearity`` have an entry for each coefficient, and ``flags`` one for each equation.
    ``dynamics`` is the mean that locking is judged on, which differs from ``mean`` under coloured noise and for a
    smoothed pair. Its covariance is ``dynamics_covariance``, if it has one of its own.
    ``anchor`` is one observed state of all the phases. A smoothed result also has the kind of path that each
    coefficient follows.

    The covariance of each equation rests on an estimate of its noise, which has so many degrees of ``freedom`` and is
    on average ``noise_bias`` times the truth. A link's test leaves out the coefficients that are ``untested``. In a
    smoothed network, ``steady`` is what the whole record says of the links that do not change.
    """

    mean: Floats
    covariance: Blocks
    noise: Floats
    mean_velocity: Floats
    collinearity: Floats
    flags: tuple[Flag, ...]
    dynamics: Floats
    anchor: Floats
    freedom: Floats
    noise_bias: Floats
    untested: np.ndarray
    paths: Sequence[str] = ()
    dynamics_covariance: Blocks | None = None
    steady: Sequence[SteadyWave] = ()
    doubts: Mapping[Link, Doubt] = field(default_factory=dict)

    @cached_property
    def has_uncertainty(self) -> bool:
        """It has none if the window is missing, has failed or is noiseless."""
        return bool(np.isfinite(self.covariance.diagonal()).all())


def with_uncertainty(results: Sequence[WindowResult]) -> list[WindowResult]:
    return [result for result in results if result.has_uncertainty]


def typical_velocity(results: Sequence[WindowResult]) -> Floats:
    """Of each phase in rad/s: the median over the windows that have an uncertainty."""
    return np.median([result.mean_velocity for result in with_uncertainty(results)], axis=0)


def with_lingering(covariance: Floats, collinearity: Floats, tuning: Tuning) -> Floats:
    """Wider for the terms that hardly turn, since a phase difference that wanders freely seems to be pulled back."""
    scale = np.sqrt(1 + (tuning.lingering - 1) * (1 - 1 / np.maximum(collinearity, 1)) ** 2)
    return covariance * scale * scale[:, None]


def no_result(basis: Basis, flags: Flag) -> WindowResult:
    count, size = len(basis.terms), basis.size
    by_term, by_equation = np.full(count, np.nan), np.full(size, np.nan)
    return WindowResult(
        mean=by_term,
        covariance=Blocks((np.full((count, count), np.nan),)),
        noise=np.full((size, size), np.nan),
        mean_velocity=by_equation,
        collinearity=by_term,
        flags=(flags,) * size,
        dynamics=by_term,
        anchor=np.full(basis.waves.shape[1], np.nan),
        freedom=by_equation,
        noise_bias=by_equation,
        untested=np.zeros(count, bool),
    )


def joined(parts: Sequence[WindowResult]) -> WindowResult:
    """One result from those of single equations. The noises' correlations were not estimated."""
    if len(parts) == 1:
        return parts[0]
    end_to_end = ("mean", "mean_velocity", "collinearity", "dynamics", "freedom", "noise_bias", "untested")
    arrays: dict[str, Any] = {name: np.concatenate([getattr(part, name) for part in parts]) for name in end_to_end}
    return WindowResult(
        covariance=Blocks(tuple(part.covariance.blocks[0] for part in parts)),
        noise=np.where(np.eye(len(parts)), [part.noise[0, 0] for part in parts], np.nan),
        flags=tuple(part.flags[0] for part in parts),
        anchor=np.fmax.reduce([part.anchor for part in parts]),
        doubts={link: doubt for part in parts for link, doubt in part.doubts.items()},
        **arrays,
    )
