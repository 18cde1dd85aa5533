"""The gains of a whole record, row by row of its fit."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations
from math import gcd

import numpy as np
from scipy.special import ndtr, stdtr, stdtrit

from ....common.arrays import Floats
from ...model.basis import Link
from ...model.flags import Flag
from ...model.ratios import Resonance
from ...observe.trace import Trace
from .clusters import clusters
from .episodes import Episode, Pair, episodes
from .equations import Stretch

TILE_CYCLES = (20, 50)
"""The fewest and the most cycles of the slowest oscillator in a tile, which is otherwise one window."""
ALL_PAIRS = 6
"""Among up to so many oscillators, pairs that never keep step have rows too."""
PLAIN_ERRORS, PLAIN_RETURNS, PLAIN_COHERENCE = 3.5, 15.0, 0.9
"""Locking is plain if the gain is so many standard errors, has had the time to close so many deviations, and keeps the
mean phase coherence of the window above this."""


@dataclass(frozen=True)
class Gains:
    """``times`` are those of the rows, and ``window`` their length, in seconds. ``slowest`` is a rate in rad/s.

    Unless the gains are ``pooled`` over time, each window has its own.
    """

    trace: Trace
    times: Floats
    window: float
    slowest: float
    ratios: Sequence[Resonance]
    absent: frozenset[Link]
    pooled: bool

    def _may_pull(self, source: int, target: int) -> bool:
        return ((source,), target) not in self.absent

    @cached_property
    def _rows(self) -> list[list[Episode]]:
        """The episodes that hold each row's time."""
        trace, count = self.trace, len(self.trace.phases)
        cycle, tile = 2 * np.pi / self.slowest * trace.fs, self.window * trace.fs
        tile = np.clip(tile, *np.multiply(TILE_CYCLES, cycle)) if self.pooled else tile
        edges = np.append(np.arange(max(int(count / tile + 0.1), 1)) * tile, count).round().astype(np.intp)
        every = []
        for cluster in clusters(trace.phases, edges, self.ratios):
            tile_edges = edges[cluster.tiles.start : cluster.tiles.stop + 1]
            stretch = Stretch(trace, cluster, tile_edges[0], tile_edges[-1])
            if np.isfinite(stretch.steps).all(axis=1).sum() > 8:
                every += episodes(stretch, self._may_pull, tile_edges, self.pooled)
        places = np.minimum(self.times * trace.fs, count - 1).tolist()
        return [[episode for episode in every if episode.start <= place < episode.stop] for place in places]

    @cached_property
    def pairs(self) -> list[Pair]:
        """Each (source, target) that has rows."""
        size = self.trace.phases.shape[1]
        groups = {episode.stretch.cluster.members for row in self._rows for episode in row} | {
            tuple(range(size * (size <= ALL_PAIRS)))
        }
        return sorted({pair for group in groups for pair in permutations(group, 2) if self._may_pull(*pair)})

    def columns(self) -> tuple[dict[str, np.ndarray], np.ndarray]:
        """The columns from ratio to p_value, and the flags as bits. Each has shape (rows, pairs)."""
        place, shape = {pair: k for k, pair in enumerate(self.pairs)}, (len(self.times), len(self.pairs))
        gain, error, freedom = np.full((3, *shape), np.nan)
        ratio, flags = np.full(shape, "", object), np.full(shape, Flag.UNLOCKED.value)
        for row, in_row in enumerate(self._rows):
            for episode in in_row:
                members, multiples = episode.stretch.cluster.members, episode.stretch.cluster.multiples
                for j, i in permutations(range(len(members)), 2):
                    if (k := place.get((members[j], members[i]))) is not None:
                        gain[row, k], error[row, k], freedom[row, k] = (
                            episode.gains[i, j],
                            episode.errors[i, j],
                            episode.freedom,
                        )
                        n, m = multiples[min(i, j)], multiples[max(i, j)]
                        ratio[row, k] = f"{n // gcd(n, m)}:{m // gcd(n, m)}"
                        flags[row, k] = episode.flags.get(
                            (i, j), Flag.NO_GAIN if np.isnan(gain[row, k]) else Flag(0)
                        ).value
        half = stdtrit(freedom, 0.975) * error
        p_value = stdtr(freedom, -gain / error)
        return {"ratio": ratio, "gain": gain, "low": gain - half, "high": gain + half, "p_value": p_value}, flags

    def restoring(self, row: int, at: Resonance) -> tuple[float, bool, Flag]:
        """The p-value of the pair's two gains together, whether they make its locking plain, and any flag."""
        for episode in self._rows[row]:
            members, multiples = episode.stretch.cluster.members, episode.stretch.cluster.multiples
            if at.a not in members or at.b not in members:
                continue
            a, b = members.index(at.a), members.index(at.b)
            both = [a, b], [b, a]
            if (a, b) in episode.flags:
                return np.nan, False, episode.flags[a, b]
            if multiples[a] * at.m != multiples[b] * at.n or np.isnan(episode.gains[both]).all():
                continue
            total, error = float(np.nansum(episode.gains[both])), float(np.sqrt(np.nansum(episode.errors[both] ** 2)))
            p_value = float(stdtr(episode.freedom, -total / error))
            is_plain = (
                p_value < ndtr(-PLAIN_ERRORS) and total * (episode.stop - episode.start) > PLAIN_RETURNS * self.trace.fs
            )
            return p_value, is_plain and self._stays(row, at), Flag(0)
        return np.nan, False, Flag(0)

    def _stays(self, row: int, at: Resonance) -> bool:
        ends = np.maximum((self.times[row] + np.array([-0.5, 0.5]) * self.window) * self.trace.fs, 0).astype(int)
        turn = np.exp(1j * (self.trace.phases[slice(*ends), [at.a, at.b]] @ [at.n, -at.m]))
        return bool(abs(np.nansum(turn)) > PLAIN_COHERENCE * np.isfinite(turn).sum() > 0)
