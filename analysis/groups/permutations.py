"""Permutation tests with one value, or one vector, a subject.

Each gives its statistic for the data, and then for every draw, as the p-value that a normal distribution would give.
The tests of one study share their draws, which is what lets them be adjusted for each other.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import fdtrc

from ...common.arrays import Floats

DRAWS = 9999


def draws(count: int) -> Floats:
    """A random number for each of so many subjects in each draw."""
    return np.random.default_rng(0).uniform(size=(DRAWS, count))


def orders(keys: Floats) -> np.ndarray:
    """Of the subjects: the true one, and then one for each draw."""
    return np.vstack([np.arange(keys.shape[1]), keys.argsort(axis=1)])


def paired(differences: Floats, keys: Floats) -> Floats:
    """Student's statistic, against changes of sign."""
    count, values = len(differences), differences.reshape(len(differences), -1)
    squares = ((np.vstack([np.ones(count), np.sign(keys - 0.5)]) @ values) ** 2).sum(axis=1) / count
    total = (values**2).sum()
    return fdtrc(1, count - 1, squares * (count - 1) / (np.maximum(total - squares, 1e-9 * total) + 1e-300))


def unpaired(first: Floats, second: Floats, keys: Floats) -> Floats:
    """Welch's statistic, which keeps its level when the smaller group also varies more."""
    both = np.concatenate([first, second]).reshape(len(first) + len(second), -1)
    both, chosen = both - both.mean(axis=0), orders(keys) < len(first)
    means, variance = [], 1e-9 * both.var() + 1e-300
    for side, size in ((chosen, len(first)), (~chosen, len(second))):
        means.append(side @ both / size)
        variance += np.maximum(side @ (both**2).sum(axis=1) / size - (means[-1] ** 2).sum(axis=1), 0) / (size - 1)
    return fdtrc(1, len(both) - 2, ((means[0] - means[1]) ** 2).sum(axis=1) / variance)


def correlated(first: Floats, second: Floats, keys: Floats) -> tuple[float, Floats]:
    """Spearman's correlation, and its statistics."""
    from scipy.stats import rankdata  # Slow to import.

    a, b = (rankdata(side) - (len(side) + 1) / 2 for side in (first, second))
    each = b[orders(keys)] @ a / np.sqrt((a @ a) * (b @ b))
    return float(each[0]), fdtrc(1, len(a) - 2, each**2 * (len(a) - 2) / np.maximum(1 - each**2, 1e-9))


def p_value(statistics: Floats) -> float:
    """The share that are as small as the first, which is the observed one."""
    return float(np.mean(statistics <= statistics[0] + 1e-6 * abs(statistics[0])))


def adjusted(tests: Sequence[Floats]) -> Floats:
    """By Westfall and Young's rule, under which the chance of any false finding among them all is the level."""
    order, adjusted_p = np.argsort([test[0] for test in tests]), np.empty(len(tests))
    least = np.minimum.accumulate(np.array(tests)[order[::-1]])[::-1]
    adjusted_p[order] = np.maximum.accumulate([p_value(extremes) for extremes in least])
    return adjusted_p
