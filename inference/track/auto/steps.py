"""A coefficient that is level between a few jumps: the limit of heavy-tailed changes."""

import numpy as np

from ....common.arrays import Floats
from ...model.compiled import inner, kernel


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
    edges, pieces, k = np.zeros(most + 2, np.intp), 1, 0
    edges[1] = count
    while k < pieces <= most:
        gain, cut = _split(T, P, spread, cost, edges[k], edges[k + 1], where)
        if gain > -cost - slack:
            for later in range(pieces, k, -1):
                edges[later + 1] = edges[later]
            edges[k + 1], pieces = cut, pieces + 1
        else:
            k += 1
    while pieces > 1:
        least, weakest = np.inf, 0
        for k in range(1, pieces):
            gain, edges[k] = _split(T, P, spread, cost, edges[k - 1], edges[k + 1], where)
            if gain < least:
                least, weakest = gain, k
        if least > 0:
            break
        for later in range(weakest, pieces):
            edges[later] = edges[later + 1]
        pieces -= 1

    changes = np.zeros(count - 1)
    total = _level(T, P, spread, edges[0], edges[1])[0] - _level(T, P, spread, edges[0], count)[0]
    for k in range(1, pieces):
        evidence, after = _level(T, P, spread, edges[k], edges[k + 1])
        jump = after - _level(T, P, spread, edges[k - 1], edges[k])[1]
        cut = _split(T, P, spread, cost, edges[k - 1], edges[k + 1], where)[1]
        total += evidence - np.log(where[cut] * count) - cost
        for b in range(edges[k - 1] + 1, edges[k + 1]):
            changes[b - 1] += where[b] * jump * jump
    return total, changes


@inner
def _level(T: Floats, P: Floats, spread: float, start: int, stop: int) -> tuple[float, float]:
    """The evidence and the estimate of one level stretch, from cumulative scores and precisions."""
    score, precision = T[stop] - T[start], P[stop] - P[start] + 1 / spread
    return score * score / precision / 2 - np.log(precision * spread) / 2, score / precision


@inner
def _split(T: Floats, P: Floats, spread: float, cost: float, start: int, stop: int, where: Floats) -> tuple[float, int]:
    """The gain of a jump somewhere in a stretch, and its best place. ``where`` gets the chance of each place."""
    best, cut, total = -1e300, start, 0.0
    for b in range(start + 1, stop):
        before, after = P[b] - P[start] + 1 / spread, P[stop] - P[b] + 1 / spread
        where[b] = ((T[b] - T[start]) ** 2 / before + (T[stop] - T[b]) ** 2 / after) / 2
        best = max(best, where[b])
    for b in range(start + 1, stop):  # This is the evidence of the two levels, with no logarithm to take.
        before, after = (P[b] - P[start]) * spread + 1, (P[stop] - P[b]) * spread + 1
        where[b] = np.exp(where[b] - best) / np.sqrt(before * after)
        total += where[b]
    for b in range(start + 1, stop):
        where[b] /= total
        cut = b if cut == start or where[b] > where[cut] else cut
    return best - _level(T, P, spread, start, stop)[0] + np.log((total + 1e-300) / (len(T) - 1)) - cost, cut
