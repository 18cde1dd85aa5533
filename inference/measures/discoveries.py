"""Which links count as found."""

import numpy as np

from ..arrays import Floats


def q_values(p_values: Floats, tests: int) -> Floats:
    """Benjamini and Hochberg's adjusted p-values along the last axis, out of at least ``tests`` tests.

    Calling every link with q ≤ x found keeps the expected share of false ones among them at x or less.
    """
    order = np.argsort(p_values, axis=-1)
    count = p_values.shape[-1]
    scaled = np.take_along_axis(p_values, order, -1) * max(tests, count) / np.arange(1, count + 1)
    adjusted = np.empty_like(p_values)
    np.put_along_axis(adjusted, order, np.fmin.accumulate(scaled[..., ::-1], axis=-1)[..., ::-1], -1)
    return np.minimum(adjusted, 1)


def discoveries(p_values: Floats, size: int, alpha: float, fdr: float) -> tuple[Floats, np.ndarray]:
    """The q-values of each window's links among ``size`` oscillators, and which links are significant.

    Pairs that automatic choice left out of the basis were searched too, and count as tests.
    """
    q = q_values(p_values, size * (size - 1))
    return q, (p_values <= alpha) & ((q <= fdr) | (size <= 2))
