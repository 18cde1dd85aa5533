"""A coefficient that is level between a few jumps: the limit of heavy-tailed changes."""

import numpy as np

from ....common.arrays import Floats
from ...model.compiled import kernel


@kernel
def step_evidence(t: Floats, p: Floats, spread: float, cost: float, slack: float, most: int) -> tuple[float, Floats]:
    """The log Bayes factor of level stretches over one, and the expected squared jump after each block.

    The last three arguments are the ``jump_cost``, ``jump_slack`` and ``max_jumps`` of `Tuning`.
    """
    count = len(t)
    T, P, where = np.zeros(count + 1), np.zeros(count + 1), np.zeros(count + 1)
    for b in range(count):
        T[b + 1], P[b + 1] = T[b] + t[b], P[b] + p[b]

    # Split generously, then let each jump move and prove itself between its neighbours.
    edges, k = [0, count], 0
    while k < len(edges) - 1 and len(edges) < most + 2:
        gain, cut = _split(T, P, spread, cost, edges[k], edges[k + 1], where)
        if gain > -cost - slack:
            edges.insert(k + 1, cut)
        else:
            k += 1
    while len(edges) > 2:
        least, weakest = np.inf, 0
        for k in range(1, len(edges) - 1):
            gain, edges[k] = _split(T, P, spread, cost, edges[k - 1], edges[k + 1], where)
            if gain < least:
                least, weakest = gain, k
        if least > 0:
            break
        edges.pop(weakest)

    changes, total = np.zeros(count - 1), _level(T, P, spread, 0, edges[1])[0] - _level(T, P, spread, 0, count)[0]
    for k in range(1, len(edges) - 1):
        evidence, after = _level(T, P, spread, edges[k], edges[k + 1])
        jump = after - _level(T, P, spread, edges[k - 1], edges[k])[1]
        cut = _split(T, P, spread, cost, edges[k - 1], edges[k + 1], where)[1]
        total += evidence - np.log(where[cut] * count) - cost
        for b in range(edges[k - 1] + 1, edges[k + 1]):
            changes[b - 1] += where[b] * jump**2
    return total, changes


@kernel
def _level(T: Floats, P: Floats, spread: float, start: int, stop: int) -> tuple[float, float]:
    """The evidence and the estimate of one level stretch, from cumulative scores and precisions."""
    score, precision = T[stop] - T[start], P[stop] - P[start] + 1 / spread
    return score**2 / precision / 2 - np.log(precision * spread) / 2, score / precision


@kernel
def _split(T: Floats, P: Floats, spread: float, cost: float, start: int, stop: int, where: Floats) -> tuple[float, int]:
    """The gain of a jump somewhere in a stretch, and its best place. ``where`` gets the chance of each place."""
    best, cut, total = -1e300, start, 0.0
    for b in range(start + 1, stop):
        where[b] = _level(T, P, spread, start, b)[0] + _level(T, P, spread, b, stop)[0]
        if where[b] > best:
            best, cut = where[b], b
    for b in range(start + 1, stop):
        where[b] = np.exp(where[b] - best)
        total += where[b]
    for b in range(start + 1, stop):
        where[b] /= total
    return best - _level(T, P, spread, start, stop)[0] + np.log((total + 1e-300) / (len(T) - 1)) - cost, cut
