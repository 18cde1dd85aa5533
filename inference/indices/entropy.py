"""The entropy index (Tass et al.): ρ = (ln N − S) / ln N, for the entropy S of ψ modulo 2π in N bins.

It is 0 for a uniform ψ, and 1 for a ψ that stays in one bin.
"""

import numpy as np

from ...common.arrays import Floats
from ..model.compiled import kernel


def bin_count(samples: int) -> int:
    return max(2, round(np.exp(0.626 + 0.4 * np.log(samples - 1))))


def entropy(a: Floats, b: Floats, n: int, m: int) -> float:
    bins = bin_count(len(a))
    shares = _histogram(a, b, n, m, bins) / len(a)
    shares = shares[shares > 0]
    return float(1 + (shares * np.log(shares)).sum() / np.log(bins))


@kernel
def _histogram(a: Floats, b: Floats, n: int, m: int, bins: int) -> Floats:
    counts = np.zeros(bins)
    for t in range(len(a)):
        turns = (n * a[t] - m * b[t]) / (2 * np.pi)
        counts[min(int((turns - np.floor(turns)) * bins), bins - 1)] += 1
    return counts
