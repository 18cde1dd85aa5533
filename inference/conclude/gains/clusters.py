"""The groups of oscillators that keep step, and the stretches in which they do."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, groupby
from math import lcm

import numpy as np

from ....common.arrays import Floats, Integers
from ...model.ratios import Resonance
from ...model.turns import steps_of
from ...rhythm.gaps import runs

HELD = 0.6
"""The mean phase coherence with which a pair counts as keeping step in a tile."""
LARGEST_MULTIPLE, MAX_MEMBERS = 5, 40
MAX_FOR_RATIOS = 12
"""In a larger network only 1:1 is sought, beside the ratios that the user names."""
FEWEST_TILES = 3
"""In a network, a pair that keeps step for fewer tiles does so by chance, and would break up the true clusters."""


@dataclass(frozen=True)
class Cluster:
    """The phases of ``members``, times their ``multiples``, stay together in the ``tiles``."""

    members: tuple[int, ...]
    multiples: tuple[int, ...]
    tiles: range


def clusters(phases: Floats, edges: Integers, named: Sequence[Resonance]) -> list[Cluster]:
    """``edges`` are the samples between which the tiles lie."""
    count, held = len(edges) - 1, {}
    for tile in range(count):
        for at in _held(phases[edges[tile] : edges[tile + 1]], named):
            held.setdefault(at, np.zeros(count, bool))[tile] = True
    for tiles in held.values():
        tiles[1:-1] |= tiles[:-2] & tiles[2:]  # A slip does not end a stretch.
        for start, stop in runs(tiles) if phases.shape[1] > 2 and count >= 2 * FEWEST_TILES else ():
            tiles[start:stop] = stop - start >= FEWEST_TILES
    each = [_joined([at for at, tiles in held.items() if tiles[tile]]) for tile in range(count)]
    locked = []
    for group in sorted(candidate for candidate in set().union(*each) if len(candidate[0]) <= MAX_MEMBERS):
        for is_held, run in groupby(range(count), lambda tile, group=group: group in each[tile]):
            tiles = list(run)
            locked += [Cluster(group[0], group[1], range(tiles[0], tiles[-1] + 1))] * is_held
    return locked


def _held(phases: Floats, named: Sequence[Resonance]) -> list[Resonance]:
    size, steps = phases.shape[1], steps_of(phases)
    rates = np.abs(np.nansum(steps, axis=0)) / np.maximum(np.isfinite(steps).sum(axis=0), 1) + 1e-12
    phases = phases[:: len(phases) // 400 + 1]
    turns, known = np.nan_to_num(np.exp(1j * phases)), 1.0 * np.isfinite(phases)
    counts = np.maximum(known.T @ known, len(phases) / 4)
    slow_pairs = [
        Resonance(a, b, 1, 1)
        for a, b in np.argwhere(np.triu(np.abs(turns.T @ turns.conj()) > HELD * counts, 1)).tolist()
    ]
    tried = list(named)
    for a, b in combinations(range(size if size <= MAX_FOR_RATIOS else 0), 2):
        share = Fraction(min(rates[[a, b]]) / max(rates[[a, b]])).limit_denominator(LARGEST_MULTIPLE)
        tried += [Resonance(a, b, *share.as_integer_ratio()[:: 1 if rates[a] > rates[b] else -1])] * (0 < share < 1)
    return slow_pairs + [
        at for at in tried if abs(turns[:, at.a] ** at.n @ turns[:, at.b].conj() ** at.m) > HELD * counts[at.a, at.b]
    ]


def _joined(pairs: Sequence[Resonance]) -> set[tuple[tuple[int, ...], tuple[int, ...]]]:
    """The members and the multiples of each connected group."""
    neighbours: dict[int, list[tuple[int, Fraction]]] = {}
    for a, b, n, m in pairs:
        neighbours.setdefault(a, []).append((b, Fraction(m, n)))
        neighbours.setdefault(b, []).append((a, Fraction(n, m)))
    groups = set()
    while neighbours:
        multiples, waiting = {(first := min(neighbours)): Fraction(1)}, [first]
        while waiting:
            for other, factor in neighbours.pop(member := waiting.pop()):
                if other not in multiples:
                    multiples[other] = multiples[member] * factor
                    waiting.append(other)
        members, scale = tuple(sorted(multiples)), lcm(*(multiple.denominator for multiple in multiples.values()))
        groups.add((members, tuple(int(multiples[i] * scale) for i in members)))
    return groups
