"""The likelihood of signals and events, from the sums that their observers give.

Each observer's filter lets the natural frequency wander, so its sums speak of the couplings alone. The natural
frequency is then the mean velocity of the phase, less what the couplings add to that.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from scipy.linalg import block_diag

from ....common.arrays import Floats, Integers
from ....common.terms import Term, Wave
from ...model.basis import Basis, Link
from ...model.flags import Flag
from ...model.tuning import Tuning
from ..likelihood import Evidence, Observations
from ..phases.posterior import Gaussian
from ..phases.samples import Samples, take_samples
from ..phases.sums import window_sums
from ..phases.window import MAX_COLLINEARITY, sampling_flags
from ..windows import Blocks, Doubt, WindowResult, no_result, typical_velocity, with_lingering
from .rounds import ObservedEquation
from .sums import CellSums

NOISE_PRIOR = 20
"""The weight, in observations, with which the noise of a window or a block is drawn towards that of the record."""


@dataclass(frozen=True)
class ObservedLikelihood:
    """``phases`` are those of the filters at ``fs`` Hz, and a cell of the sums is ``cell`` of their samples long.

    ``first`` is the sample at which this stretch starts. ``doubts`` holds what may be said against each link, and
    ``blurred`` marks the terms of each equation that even the whole record cannot tell apart.
    """

    equations: Sequence[ObservedEquation]
    phases: Floats
    fs: float
    names: tuple[str, ...]
    cell: float
    doubts: dict[Link, Doubt]
    blurred: Sequence[np.ndarray]
    tuning: Tuning
    first: int = 0
    entangled = True

    def __len__(self) -> int:
        return len(self.phases)

    def between(self, start: int, stop: int) -> "ObservedLikelihood":
        return replace(self, phases=self.phases[start:stop], first=self.first + start)

    def window(self, start: int, length: int, may_sweep: bool) -> "_ObservedWindow":
        return _ObservedWindow(
            self.between(start, start + length),
            take_samples(self.phases[start : start + length], 1 / self.fs, self.names),
        )

    def blocks(self, basis: Basis, windows: Sequence[WindowResult], window: int, length: int) -> list[Evidence]:
        joined, offsets = max(1, round(length / self.cell)), typical_velocity(windows).tolist()
        return [
            _Blocks(equation, self.sums(equation), joined, terms, joined * self.cell, offset, window)
            for equation, terms, offset in zip(self.equations, basis.equations, offsets, strict=True)
        ]

    def sums(self, equation: ObservedEquation) -> CellSums:
        start = min(round(self.first / self.cell), len(equation.sums.count) - 1)
        return equation.sums.between(start, max(round((self.first + len(self)) / self.cell), start + 1))


@dataclass(frozen=True)
class _ObservedWindow:
    data: ObservedLikelihood
    samples: Samples | None

    def update(self, part: Basis, prior: Gaussian | None) -> tuple[WindowResult, Gaussian | None]:
        equations = [self.data.equations[i] for i in part.targets]
        sums = [self.data.sums(equation).added() for equation in equations]
        if self.samples is None or any(total.count[0] < 2 for total in sums):
            return no_result(part, Flag.MISSING), None
        J, eta, noise, freedom = zip(*map(_of_window, equations, sums), strict=True)
        shown = np.concatenate(
            [
                start + np.append(0, equation.design.members)
                for start, equation in zip(part.constants, equations, strict=True)
            ]
        )
        concentration, pull, block = np.asarray(block_diag(*J)), np.concatenate(eta), np.ix_(shown, shown)
        if prior:
            known = np.linalg.pinv(prior.covariance[block], hermitian=True)
            concentration, pull = concentration + known, pull + known @ prior.mean[shown]
        mean, covariance = np.zeros(len(part.terms)), np.zeros((len(part.terms),) * 2)
        covariance[block] = np.linalg.inv(concentration)
        mean[shown] = covariance[block] @ pull

        samples = self.samples.of(part.targets)
        collinearity, plain = np.ones(len(part.terms)), window_sums(samples, part)
        for start, observed, blurred in zip(
            part.constants, equations, (self.data.blurred[i] for i in part.targets), strict=True
        ):
            places = start + np.append(0, observed.design.members)
            collinearity[places] = _inflation(plain.G / plain.count, part, places)
            collinearity[places[blurred[places - start]]] = np.inf
        flags = sampling_flags(samples, part) & (Flag.GAPS | Flag.BACKWARD)
        if np.abs(samples.mean_velocity).min() * len(self.data) / self.data.fs < 4 * np.pi:
            flags |= Flag.SHORT
        worst = np.maximum.reduceat(collinearity, part.constants).tolist()
        each = tuple(flags | Flag.UNIDENTIFIABLE if value > MAX_COLLINEARITY else flags for value in worst)
        result = WindowResult(
            mean=mean,
            covariance=Blocks((with_lingering(covariance, np.where(part.column, collinearity, 1), self.data.tuning),)),
            noise=np.where(np.eye(part.size), noise, np.nan),
            mean_velocity=samples.mean_velocity,
            collinearity=collinearity,
            flags=each,
            dynamics=mean,
            anchor=samples.anchor,
            freedom=np.array(freedom),
            noise_bias=np.ones(part.size),
            untested=~np.isin(np.arange(len(mean)), shown),
            doubts=self.data.doubts,
        )
        return result, Gaussian(mean, covariance)


def _inflation(products: Floats, part: Basis, places: Integers) -> Floats:
    """The variance inflation of the terms at ``places``, each among the constant and the multiples of its own wave.

    It is large where a term stands still. Two waves that merely turn alike share their uncertainty in the posterior.
    """
    columns = part.column[places]
    largest, scale = np.ones(len(places)), np.where(columns == 0, 1, np.sqrt(2))
    scaled = products[np.ix_(columns, columns)] * np.outer(scale, scale)
    for families in _families(tuple(map(tuple, part.waves[(columns + 1) // 2].tolist()))):
        inverses = np.linalg.inv(scaled[families[:, :, None], families[:, None]] + 1e-12 * np.eye(families.shape[1]))
        np.maximum.at(largest, families, np.abs(np.einsum("fii->fi", inverses)))
    return largest


@lru_cache(maxsize=1024)
def _families(waves: tuple[Wave, ...]) -> list[Integers]:
    """The places of the first wave and of the multiples of one other, in a table for each size of such a family."""
    by_base: dict[Wave, list[int]] = {}
    for place, wave in enumerate(waves[1:], 1):
        by_base.setdefault(tuple(k // math.gcd(*wave) for k in wave), [0]).append(place)
    sizes = set(map(len, by_base.values()))
    return [np.array([family for family in by_base.values() if len(family) == size]) for size in sizes]


def _of_window(equation: ObservedEquation, sums: CellSums) -> tuple[Floats, Floats, float, float]:
    """J and η of the constant and the terms, with the nuisances integrated out; the phase noise; and the freedom."""
    G, B, V, count, drives = sums.G[0], sums.B[0], sums.V[0], sums.count[0], equation.design.drives
    weak, total = np.diag(equation.widths**-2.0), equation.sums.count.sum()
    typical, borrowed = equation.sums.V.sum() / total, min(NOISE_PRIOR, total - count)
    inverse = np.linalg.inv(G / typical + weak)
    change = inverse @ (B / typical - weak @ equation.values)
    freedom = max(count - np.sum(inverse * G) / typical, 1e-3) + borrowed
    variance = (max(V - 2 * change @ B + change @ G @ change, 1e-6 * V) + borrowed * typical) / freedom
    covariance = np.linalg.inv(G / variance + weak)
    mean = (covariance @ (B + G @ equation.values) / variance)[1:drives]
    J, eta = np.zeros((drives, drives)), np.zeros(drives)
    J[1:, 1:] = np.linalg.inv(covariance[1:drives, 1:drives])
    eta[1:] = J[1:, 1:] @ mean
    # The mean velocity is the natural frequency plus the mean of the couplings.
    seconds, means = sums.seconds[0], sums.drives[0] / sums.seconds[0]
    noise = float(_phase_noise(equation, sums)[0])
    velocity = sums.uncoupled[0] / seconds + means[1:] @ equation.values[1:drives]
    return J + np.outer(means, means) * seconds / noise, eta + means * velocity * seconds / noise, noise, freedom


def _phase_noise(equation: ObservedEquation, sums: CellSums) -> Floats:
    """In rad²/s, from the squares of the filter's corrections."""
    seconds, kicks = (
        NOISE_PRIOR * part.sum() / equation.sums.count.sum() for part in (equation.sums.seconds, equation.sums.kicks)
    )
    return (sums.kicks + kicks) / (sums.seconds + seconds) + 1e-9 * equation.widths[0]


@dataclass(frozen=True)
class _Blocks:
    """Tracked are the mean velocity less the couplings that the filter was given, then all the columns of the sums."""

    observed: ObservedEquation
    by_cell: CellSums
    joined: int
    """The cells in a block."""
    equation: Sequence[Term]
    length: float
    offset: float
    window: int
    is_white = False

    @cached_property
    def sums(self) -> CellSums:
        return self.by_cell.added(self.joined) if self.joined > 1 else self.by_cell

    def __len__(self) -> int:
        return len(self.sums.count)

    def cells(self) -> "list[_Blocks]":
        return [replace(self, joined=1, length=self.length / self.joined)]

    @property
    def forms(self) -> list[tuple[list[int], Floats]]:
        places = self.observed.design.own_terms_of
        return [([1 + k for k in places(j)], form.reading) for j, form in self.observed.forms.items()]

    def tracked(self, equation: Sequence[Term]) -> list[object]:
        design = self.observed.design
        others = [
            nuisance.group
            for nuisance, kept in zip(design.nuisances, self.observed.kept[design.drives :], strict=True)
            if kept
        ]
        return ["const", "lag", *(term.wave for term in design.terms), *others]

    def observations(self, coefficients: Floats | float) -> Observations:
        sums, values = self.sums, self.observed.values
        change = coefficients[:, 1:] - values if isinstance(coefficients, np.ndarray) else 0 * sums.B
        squares = sums.V - 2 * (change * sums.B).sum(axis=1) + (change[:, None] @ sums.G @ change[:, :, None])[:, 0, 0]
        typical = self.observed.sums.V.sum() / self.observed.sums.count.sum()
        weight = (sums.count + NOISE_PRIOR) / (np.maximum(squares, 0) + NOISE_PRIOR * typical)
        J, eta = np.zeros((len(weight), len(values) + 1, len(values) + 1)), np.zeros((len(weight), len(values) + 1))
        J[:, 1:, 1:], eta[:, 1:] = weight[:, None, None] * sums.G, weight[:, None] * (sums.B + sums.G @ values)
        noise = _phase_noise(self.observed, sums)
        J[:, 0, 0], eta[:, 0] = sums.seconds / noise, (sums.uncoupled - self.offset * sums.seconds) / noise
        return Observations(J, eta)

    def to_equation(self, positions: Floats) -> tuple[Floats, Floats]:
        design, count = self.observed.design, len(self.observed.design.terms)
        total = np.pad(np.cumsum(self.sums.drives, axis=0), ((1, 0), (0, 0)))
        places = np.arange(len(total))
        ends = [positions + 0.5 + side * self.window / self.length / 2 for side in (-1, 1)]
        within = np.column_stack(
            [np.interp(ends[1], places, running) - np.interp(ends[0], places, running) for running in total.T]
        )
        means = within[:, 1:] / np.maximum(within[:, :1], 1e-9 * total[-1, 0])
        lift = np.zeros((len(positions), len(self.equation), len(self.observed.values) + 1))
        lift[:, 0, 0], lift[:, 0, 2 : 2 + count], lift[:, design.members, 2 + np.arange(count)] = 1, -means, 1
        return lift, self.offset + means @ self.observed.values[1 : design.drives]
