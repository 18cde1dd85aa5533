"""The Bayes factor for adding one wave, with its sine and cosine, to one equation.

Each block of the record gives the wave a score t and a precision p. Under a Gaussian prior of variance τ² on both
coefficients, a stretch of blocks that shares them has the log Bayes factor

    |t|² τ² / (2 (1 + p τ²)) − ln(1 + p τ²)

with t and p summed over the stretch. The factor is averaged over τ² and over the length of the stretches, so that
a term counts whether it is steady and weak or brief and strong.
"""

import numpy as np
from scipy.special import logsumexp

from ....common.arrays import Floats

SIGNAL_TO_NOISE = (4.0, 30.0, 300.0, 1e4)
"""The values of p·τ² for a typical stretch."""
STRETCHES = (1, 3, 9, 27)


def log_bayes_factor(scores: np.ndarray, precisions: Floats) -> Floats:
    """From complex scores and their precisions, both with the blocks along the first axis."""
    blocks, factors, weights = len(scores), [], []
    for count in sorted({min(count, blocks) for count in STRETCHES}):
        starts = np.arange(count) * blocks // count
        t, p = (np.array([part.sum(axis=0) for part in np.split(array, starts[1:])]) for array in (scores, precisions))
        power, typical = np.real(t) ** 2 + np.imag(t) ** 2, p.mean(axis=0) + 1e-30
        for ratio in SIGNAL_TO_NOISE:
            tau2 = ratio / typical
            factors.append((power * (tau2 / (2 * (1 + p * tau2)))).sum(axis=0) - np.log1p(p * tau2).sum(axis=0))
            weights.append(3.0 if count == 1 else 1.0)
    weights = np.reshape(weights, (-1, *[1] * (scores.ndim - 1))) / np.sum(weights)
    return np.asarray(logsumexp(factors, axis=0, b=weights))
