"""Each link against its source moved in time, which needs no model of the noise.

A real coupling would pass for noise in the moved record. But it keeps its timing, whereas chance has none. So the
variance of an estimate is measured on the part of each cell that lies across the timing of its wave.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy.special import chdtrc, chdtri, fdtri

from ...common.arrays import Floats, Integers, matrix_power
from ..model.basis import Link
from ..model.settings import Settings
from ..observe.phases.window import MAX_COLLINEARITY
from ..track.rows import EquationScores, Rows, WholeLink
from .moved import MovedSource, chance_for_a_while

LEVEL = 0.05
"""Of the tests with which the 95% limits and the flags agree."""
TAIL = 0.02
"""The level at which a variance of few degrees of freedom is made to give the quantile of Fisher's F."""
FEWEST_STRETCHES = 12
"""With fewer independent ones, even a link that acts throughout the record may not beat the moved source."""


@dataclass(frozen=True)
class Calibration:
    """``excess`` is the variance of each of the link's terms over the model's, for an estimate that pools the record.
    That of a window alone is ``window_excess``.

    The moved source makes so many independent ``stretches`` of the record. ``moved`` is the chance that it does as well
    as the true one, in the link's strongest wave and with nothing taken out. ``for_a_while`` gives the chance that it
    does as well in the link's best stretch, which takes time.
    """

    record: WholeLink
    excess: Floats
    window_excess: Floats
    stretches: float
    moved: float
    for_a_while: Callable[[], float]

    @property
    def is_refuted(self) -> bool:
        return bool((np.maximum(self.excess, self.window_excess) > 1).any())

    @property
    def is_too_regular(self) -> bool:
        return self.stretches < FEWEST_STRETCHES

    def least_p_value(self, is_significant: bool) -> float:
        """A link that the model finds may be a rhythm of the target's own, and so must beat the moved source too.

        If it does, its p-value is the model's, unless that model has been refuted.
        """
        if self.is_too_regular or not (self.is_refuted or is_significant):
            return 0.0
        chance = self._chance if is_significant else self.moved
        return chance if self.is_refuted or chance > LEVEL else 0.0

    @cached_property
    def _chance(self) -> float:
        return min(self.moved, self.for_a_while()) if self.moved > LEVEL else self.moved


def widened(covariance: Floats, excess: Floats) -> Floats:
    """With the variance of each term so many times larger, if that is more than once."""
    root = matrix_power(covariance, 0.5)
    return covariance + (root * np.maximum(excess - 1, 0)[..., None, :]) @ root


def calibrations(rows: Rows, phases: Floats, settings: Settings) -> dict[Link, Calibration]:
    return {link: of_link for scores in rows.scores for link, of_link in _of_equation(scores, phases, settings).items()}


def calibrated(rows: Rows, by_link: Mapping[Link, Calibration]) -> Rows:
    """With wider posteriors where the model was refuted. Every interval and test then rests on those.

    The terms of a locked pair have no timing of their own, and are left as they are.
    """
    refuted = {link: calibration for link, calibration in by_link.items() if calibration.is_refuted}
    if not refuted or rows.alone is None:
        return rows

    windows = rows.alone
    alone = [window.covariance for window in windows]
    pooled = [result.covariance for result in rows.results]
    flows = [result.dynamics_covariance for result in rows.results]
    for link, calibration in refuted.items():
        members = rows.basis.links[link][calibration.record.shown]
        timed = [
            k
            for k, window in enumerate(windows)
            if window.has_uncertainty and window.collinearity[members].max() <= MAX_COLLINEARITY
        ]
        # Pooling the record leaves an estimate no less certain than its window alone does.
        most = {k: alone[k].take(members).trace() * calibration.window_excess for k in timed}
        for covariances, excess in ((pooled, calibration.excess), (flows, calibration.excess), (alone, np.inf)):
            _widen(covariances, members, excess, most)

    steady = [
        replace(wave, precision=wave.precision / refuted[wave.link].excess.max())
        if wave.link in refuted and not wave.lingers
        else wave
        for wave in rows.steady_waves
    ]
    results = [
        replace(result, covariance=covariance, dynamics_covariance=flow, steady=result.steady and steady)
        for result, covariance, flow in zip(rows.results, pooled, flows, strict=True)
    ]
    return replace(
        rows, results=results, alone=[replace(one, covariance=c) for one, c in zip(windows, alone, strict=True)]
    )


def _widen(covariances: list[Any], members: Integers, excess: Floats | float, most: Mapping[int, Floats]) -> None:
    """In the rows that are the keys of ``most``, which limits the sum of the variances that each excess may lead to."""
    if places := [k for k in most if covariances[k]]:
        blocks = np.array([covariances[k].take(members) for k in places])
        limits = np.array([most[k] for k in places]) / (np.einsum("rii->r", blocks)[:, None] + 1e-300)
        for k, block in zip(places, widened(blocks, np.minimum(excess, limits)), strict=True):
            covariances[k] = covariances[k].with_block(members, block)


def _of_equation(by_cells: Sequence[EquationScores], phases: Floats, settings: Settings) -> dict[Link, Calibration]:
    """The first cells are those whose variance the model states, and the source is moved in the last."""
    links = {link: record for link, record in by_cells[0].links.items() if len(record.sines)}
    if not links or len(by_cells[0].times) < 2:
        return {}
    each = [_Waves(scores, list(links), phases, settings) for scores in by_cells]
    modelled, short = each[0], each[-1]
    reaches = np.array([1, modelled.window, np.inf])
    expected, freedom = modelled.source.under_the_model(modelled.shares, reaches)
    ratios = modelled.source.variance(modelled.across, reaches) / expected
    stretches = freedom[-1] if short is modelled else short.source.under_the_model(short.shares, np.inf)[1]
    sizes, moved = modelled.sizes, np.exp(-short.sizes / short.variance)
    in_errors = short.whole * np.sqrt(modelled.variance / short.variance)

    by_link, ends = {}, np.cumsum([len(record.sines) for record in links.values()])
    for (link, record), own in zip(links.items(), np.split(np.arange(len(sizes)), ends[:-1]), strict=True):
        excess, strongest = _excess(record, ratios[:, own], freedom[:, own], settings), own[sizes[own].argmax()]
        rivals = int(np.count_nonzero(2 * sizes[own] >= sizes[strongest]))  # Any of them might have been the strongest.
        by_link[link] = Calibration(
            record,
            np.maximum(excess[-1] / record.allowed, 1),
            excess[-2],
            float(stretches[strongest]),
            min(rivals * moved[strongest], 1.0),
            partial(chance_for_a_while, short.turns[:, own], in_errors[:, own], short.shares, short.window),
        )
    return by_link


class _Waves:
    """All the waves of an equation's links, side by side. ``window`` is counted in cells."""

    def __init__(self, scores: EquationScores, links: Sequence[Link], phases: Floats, settings: Settings) -> None:
        records = [scores.links[link] for link in links]
        waves, middles = np.vstack([record.sources for record in records]), (scores.times * settings.fs).astype(np.intp)
        seen = phases[np.minimum(middles, len(phases) - 1)][:, waves.any(axis=0)]
        waves, unknown = waves[:, waves.any(axis=0)].T, ~np.isfinite(seen)
        self.turns = np.exp(1j * np.where(unknown, 0, seen) @ waves) * (unknown @ np.abs(waves) == 0)
        self.source, self.shares = MovedSource(self.turns), scores.shares
        self.across, self.whole = (np.hstack([getattr(one, name) for one in records]) for name in ("across", "whole"))
        self.sizes = np.abs(self.whole.sum(axis=0)) ** 2
        self.variance = self.source.variance(self.whole, np.inf) + 1e-300
        self.window = max(settings.window / (scores.times[1] - scores.times[0]), 2)


def _excess(record: WholeLink, ratios: Floats, freedom: Floats, settings: Settings) -> Floats:
    """The model's variance stands unless the record refutes it, for one wave or for all the link's waves together.

    The arrays have a row for the sums over a cell, over a window and over the record, and a column for each wave.
    Each row of the result holds for sums up to that length, and has a column for each term.
    """
    reaches, waves = ratios.shape

    def largest(ratios: Floats, freedom: Floats, tests: int, terms: int) -> Floats:
        refuted = chdtrc(freedom, freedom * ratios) < settings.tuning.refuting_level / tests
        allowed = ratios * fdtri(terms, freedom, 1 - TAIL) * terms / chdtri(terms, TAIL)
        return np.maximum.accumulate(np.where(refuted, allowed, 1))

    together = largest(ratios.mean(axis=1), waves**2 / (1 / freedom).sum(axis=1), reaches, 2 * waves)[:, None]
    excess, each = np.tile(together, len(record.mean)), largest(ratios, freedom, reaches * waves, 2)
    excess[:, record.sines] = excess[:, record.sines + 1] = np.maximum(each, together)
    return excess
