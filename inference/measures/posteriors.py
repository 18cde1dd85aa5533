"""The posteriors of all windows as arrays, and what they say of each link."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import fdtrc

from ..arrays import Floats, Integers
from ..flags import Flag
from ..model.basis import Basis
from ..solver.window import MAX_COLLINEARITY
from ..windows.result import WindowResult
from .steady import Shape
from .strength import Strength, simes_p_value, strength, wald_statistic


@dataclass(frozen=True)
class Posteriors:
    """Arrays have the windows along their first axis."""

    basis: Basis
    results: list[WindowResult]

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
    def norms(self) -> Floats:
        """The strengths alone, shape (windows, links)."""
        return np.array([np.linalg.norm(self.mean[:, members], axis=1) for members in self.basis.links.values()]).T

    @cached_property
    def strengths(self) -> Strength:
        return Strength(*self._for_links(strength, len(Strength._fields)))

    @cached_property
    def reported(self) -> Strength:
        """The strengths as the tables give them. From signals, no interval excludes 0 where the test finds no link.

        A lower limit looks along the estimate alone, which among many poorly known terms may be a chance peak.
        """
        from_signals = np.array([result.freedom is not None for result in self.results], dtype=bool)[:, None]
        if not from_signals.any():
            return self.strengths
        return self.strengths._replace(low=np.where(from_signals & (self.p_values() > 0.05), 0, self.strengths.low))

    def p_values(self) -> Floats:
        """Of each link, shape (windows, links)."""
        links, results = self.basis.links, self.results
        statistic = self._for_links(lambda *block: [wald_statistic(*block)], 1)[0]
        p_value = np.empty_like(statistic)
        untested = np.reshape([own.left_untested for own in results], self.mean.shape)
        increments = np.array([result.increments for result in results], dtype=float)
        given = np.reshape(
            [np.full(self.basis.size, np.nan) if own.freedom is None else own.freedom for own in results],
            (-1, self.basis.size),
        )
        coloured = self.flag_values([[target] for _, target in links]) & Flag.CORRELATED_RESIDUALS.value > 0
        for k, ((_, target), members) in enumerate(links.items()):
            free = np.maximum(increments - len(self.basis.equations[target]), 1)
            unbiased = np.where(np.isnan(given[:, target]), free / np.maximum(increments, 1), 1) * statistic[:, k]
            tested = ~untested[:, members].astype(bool)
            count = np.maximum(tested.sum(axis=1), 1)
            p_value[:, k] = fdtrc(count, np.where(np.isnan(given[:, target]), free, given[:, target]), unbiased / count)
            if (where := coloured[:, k]).any():
                waves = (self.basis.column[members] + 1) // 2
                p_value[where, k] = simes_p_value(*self.block(members), waves, tested)[where]
            worst = np.where(tested, self.collinearity[:, members], 0).max(axis=1)
            p_value[(worst > MAX_COLLINEARITY) | ~tested.any(axis=1), k] = np.nan
        return p_value

    @property
    def timings(self) -> Mapping[Shape, Floats]:
        """The timing that a network's clear links share, for each shape of wave that has one."""
        return {}

    @cached_property
    def link_flags(self) -> np.ndarray:
        """The flags of single links as bits, shape (windows, links)."""
        found = np.zeros((len(self.results), len(self.basis.links)), int)
        place = {link: k for k, link in enumerate(self.basis.links)}
        for row, result in enumerate(self.results):
            for link, doubt in result.doubts.items():
                for flag, size in doubt.items():
                    if size == np.inf or not self.strengths.low[row, place[link]] > size:
                        found[row, place[link]] |= flag.value
        return found

    def _for_links(self, measure: Callable[[Floats, Floats], Sequence[Floats]], parts: int) -> Floats:
        """A measure of each link's posterior, shape (parts, windows, links). Links of one size go together."""
        links = list(self.basis.links.values())
        found = np.empty((parts, len(self.results), len(links)))
        for size in set(map(len, links)):
            same = [k for k, members in enumerate(links) if len(members) == size]
            means, covariances = zip(*(self.block(links[k]) for k in same), strict=True)
            values = measure(np.concatenate(means), np.concatenate(covariances))
            found[:, :, same] = np.reshape(values, (parts, len(same), len(self.results))).swapaxes(1, 2)
        return found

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


@dataclass(frozen=True)
class Rows:
    """What a tracker gives: a posterior at each of ``times``, and the ``starts`` of their windows, in seconds."""

    times: Floats
    starts: Floats
    posteriors: Posteriors

    @property
    def results(self) -> list[WindowResult]:
        return self.posteriors.results
