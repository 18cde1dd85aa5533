"""Strengths and tests for estimates whose unused terms have been shrunk to zero."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ..arrays import Floats
from ..flags import Flag
from ..measures.posteriors import Posteriors
from ..measures.steady import Shape, Steady, link_p_values, shared_timings
from ..measures.strength import Strength
from ..windows.result import WindowResult

WINDOW_SHARE = 0.1


@dataclass(frozen=True)
class ShrunkPosteriors(Posteriors):
    """``alone`` holds, for each result, that of its window on its own. ``hidden`` is `Tuning.hidden_share`."""

    alone: list[WindowResult]
    hidden: float

    @cached_property
    def strengths(self) -> Strength:
        return Strength(*self._for_links(partial(shrunk_strength, hidden=self.hidden), len(Strength._fields)))

    def p_values(self) -> Floats:
        """The window alone gives a test that holds its level. The path adds power and next to no false alarms.

        That is not so for a link whose terms are anywhere too slow to be tested, since the path spreads their error.
        In a network, a link that does not change is tested on the whole record, and the window shares that level.
        """
        own = super().p_values()
        own[:, (self.link_flags & Flag.SLOW.value).any(axis=0)] = 1
        alone = Posteriors(self.basis, self.alone).p_values()
        whole = np.full(own.shape, np.nan)
        for waves, rows in self._steady.values():
            found = link_p_values(waves, shared_timings(waves))
            whole[rows] = [found.get(link, np.nan) for link in self.basis.links]
        both = np.fmin(whole / (1 - WINDOW_SHARE), alone / WINDOW_SHARE)
        return np.where(np.isnan(whole), np.minimum(own, alone), np.minimum(both, 1))

    @property
    def timings(self) -> Mapping[Shape, Floats]:
        return next((shared_timings(waves) for waves, _ in self._steady.values()), {})

    @cached_property
    def _steady(self) -> dict[int, tuple[Sequence[Steady], list[int]]]:
        """Each smoothing's waves, with its rows. The forward form smooths anew for every row."""
        found: dict[int, tuple[Sequence[Steady], list[int]]] = {}
        for row, result in enumerate(self.results):
            if result.steady:
                found.setdefault(id(result.steady), (result.steady, []))[1].append(row)
        return found


def shrunk_strength(mean: Floats, covariance: Floats, hidden: float) -> Strength:
    """The norm has no bias to take out.

    The limits move the estimate by 1.96 standard deviations along itself. The upper one adds what may hide in the
    terms across it.
    """
    norm, trace = np.linalg.norm(mean, axis=1), np.einsum("wii->w", covariance)
    along = np.einsum("wi,wij,wj->w", mean, covariance, mean) / np.maximum(norm**2, np.finfo(float).tiny)
    half = 1.96 * np.sqrt(np.maximum(along, 0))
    return Strength(
        norm, np.sqrt(trace), norm, np.maximum(norm - half, 0), np.sqrt((norm + half) ** 2 + hidden * (trace - along))
    )
