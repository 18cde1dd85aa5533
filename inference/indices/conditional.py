"""The conditional-probability index (Tass et al.): how well φ_a modulo 2πm fixes φ_b modulo 2πn.

In each bin of the first it takes |⟨exp(iφ_b/n)⟩|, and averages over the bins. It is 1 when one phase fixes the
other, and tends to 0 when they are independent.
"""

import numpy as np

from ...common.arrays import Floats
from ..model.compiled import kernel, sincos
from .entropy import bin_count


def conditional(a: Floats, b: Floats, n: int, m: int) -> float:
    return _conditional(a, b, n, m, bin_count(len(a)))


@kernel
def _conditional(a: Floats, b: Floats, n: int, m: int, bins: int) -> float:
    sin, cos = np.empty(len(b)), np.empty(len(b))
    for t in range(len(b)):
        sin[t], cos[t] = sincos(b[t] / n)
    x, y, counts = np.zeros(bins), np.zeros(bins), np.zeros(bins)
    for t in range(len(a)):
        turns = a[t] / (2 * np.pi * m)
        place = min(int((turns - np.floor(turns)) * bins), bins - 1)
        x[place] += cos[t]
        y[place] += sin[t]
        counts[place] += 1
    total = used = 0.0
    for place in range(bins):
        if counts[place]:
            total += np.sqrt(x[place] ** 2 + y[place] ** 2) / counts[place]
            used += 1
    return total / used
