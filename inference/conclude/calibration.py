"""Each link against its source moved in time, which needs no model of the noise.

A real coupling would pass for noise in the moved record. But it keeps its timing, whereas chance has none. So the
variance of an estimate is measured on the part of each cell that lies across the timing of its wave.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from scipy.special import chdtrc, chdtri, fdtri

from ...common.arrays import Floats, matrix_power
from ..model.basis import Link
from ..model.settings import Settings
from ..observe.phases.window import MAX_COLLINEARITY
from ..observe.windows import Blocks, WindowResult
from ..track.rows import EquationScores, Rows, WholeLink
from .moved import MOVES, MovedSource, beats_every_move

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
    as the true one, in the link's strongest wave and with nothing taken out. ``wins_for_a_while`` says whether some
    stretch of the link beats every move, which takes time.
    """

    record: WholeLink
    excess: Floats
    window_excess: Floats
    stretches: float
    moved: float
    wins_for_a_while: Callable[[], bool]

    @property
    def is_refuted(self) -> bool:
        return bool((self.excess > 1).any())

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
        cells = len(self.record.whole)
        return min(self.moved, 1 / min(cells, MOVES)) if self.moved > LEVEL and self.wins_for_a_while() else self.moved

    def widened(self, covariance: Floats, most: Floats | float = np.inf) -> Floats:
        """By the excess, but no more than ``most`` times unless a window's own is larger."""
        root = matrix_power(covariance, 0.5)
        return covariance + (root * (np.maximum(np.minimum(self.excess, most), self.window_excess) - 1)) @ root


def calibrations(rows: Rows, phases: Floats, settings: Settings) -> dict[Link, Calibration]:
    return {link: of_link for scores in rows.scores for link, of_link in _of_equation(scores, phases, settings).items()}


def calibrated(rows: Rows, by_link: Mapping[Link, Calibration]) -> Rows:
    """With wider posteriors where the model was refuted. Every interval and test then rests on those.

    The terms of a locked pair have no timing of their own, and are left as they are.
    """
    refuted = {link: calibration for link, calibration in by_link.items() if calibration.is_refuted}
    if not refuted or rows.alone is None:
        return rows

    def widened(covariance: Blocks, window: WindowResult) -> Blocks:
        for link, calibration in refuted.items():
            members = rows.basis.links[link][calibration.record.shown]
            if window.has_uncertainty and window.collinearity[members].max() <= MAX_COLLINEARITY:
                # Pooling the record leaves an estimate no less certain than its window alone does.
                block, alone = covariance.take(members), window.covariance.take(members)
                most = np.trace(alone) / (np.trace(block) + 1e-300) * calibration.window_excess
                covariance = covariance.with_block(members, calibration.widened(block, most))
        return covariance

    steady = [
        replace(wave, precision=wave.precision / refuted[wave.link].excess.max())
        if wave.link in refuted and not wave.lingers
        else wave
        for wave in rows.steady_waves
    ]
    results = [
        replace(
            result,
            covariance=widened(result.covariance, window),
            dynamics_covariance=result.dynamics_covariance and widened(result.dynamics_covariance, window),
            steady=result.steady and steady,
        )
        for result, window in zip(rows.results, rows.alone, strict=True)
    ]
    alone = [replace(window, covariance=widened(window.covariance, window)) for window in rows.alone]
    return replace(rows, results=results, alone=alone)


def _of_equation(scores: EquationScores, phases: Floats, settings: Settings) -> dict[Link, Calibration]:
    links = {link: record for link, record in scores.links.items() if len(record.sines)}
    if not links or len(scores.times) < 2:
        return {}
    waves = np.vstack([record.sources for record in links.values()])
    seen = phases[np.minimum((scores.times * settings.fs).astype(np.intp), len(phases) - 1)][:, waves.any(axis=0)]
    waves, unknown = waves[:, waves.any(axis=0)].T, ~np.isfinite(seen)
    source = MovedSource(turns := np.exp(1j * np.where(unknown, 0, seen) @ waves) * (unknown @ np.abs(waves) == 0))

    across, whole = (np.hstack([getattr(record, name) for record in links.values()]) for name in ("across", "whole"))
    reaches = 1, max(settings.window / (scores.times[1] - scores.times[0]), 2), np.inf
    expected, freedom = np.stack([source.under_the_model(scores.shares, reach) for reach in reaches], axis=1)
    ratios = np.array([source.variance(across, reach) for reach in reaches]) / expected
    sizes = np.abs(whole.sum(axis=0)) ** 2
    moved = np.exp(-sizes / (source.variance(whole, np.inf) + 1e-300))

    by_link, ends = {}, np.cumsum([len(record.sines) for record in links.values()])
    for (link, record), own in zip(links.items(), np.split(np.arange(len(sizes)), ends[:-1]), strict=True):
        excess, strongest = _excess(record, ratios[:, own], freedom[:, own], settings), own[sizes[own].argmax()]
        rivals = int(np.count_nonzero(2 * sizes[own] >= sizes[strongest]))  # Any of them might have been the strongest.
        for_a_while = partial(beats_every_move, turns[:, own], record.whole, scores.shares, reaches[1])
        by_link[link] = Calibration(
            record,
            excess[-1],
            excess[-2],
            float(freedom[-1, strongest]),
            min(rivals * moved[strongest], 1.0),
            for_a_while,
        )
    return by_link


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
