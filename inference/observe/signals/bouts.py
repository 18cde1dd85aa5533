"""Noise that comes in bouts, and has heavy tails.

Each error is weighed by the size of those before it, and a large one counts for less, as under Student's t. Either is
done only as far as the record calls for it, so steady Gaussian noise is left as it is.
"""

import numpy as np

from ....common.arrays import Floats

MEMORIES = (2, 6, 20, 60, 200)
"""In observations, over which the size of the noise may be judged."""
FLOORS = (0.03, 0.2, 0.5)
"""The shares of a variance that may be the record's own, so that no error counts for much by luck."""
TAILS = (12, 6, 3.5)
"""The degrees of freedom that the noise may have."""
JUDGED = 5000
"""Errors enough to choose among these."""


def bout_weights(errors: Floats) -> Floats:
    """One over the size that the errors before each one foretell for it, relative to that of all."""
    from scipy.signal import lfilter  # Slow to import.

    count, some = len(errors), slice(None, None, len(errors) // JUDGED + 1)
    squares = errors**2 / (np.mean(errors**2) + 1e-300) if count else errors
    sizes = np.sqrt(squares[some])

    def cost(variances: Floats) -> float:
        """Under Laplace's distribution, which a few large errors do not rule."""
        return float(len(sizes) * np.log(np.mean(sizes / np.sqrt(variances)) + 1e-300) + np.log(variances).sum() / 2)

    best = np.ones(count)
    least = cost(best[some]) - np.log(len(sizes)) / 2 if count else 0
    for memory in (memory for memory in MEMORIES if 8 * memory <= count):
        recent = 1 + np.asarray(lfilter([0, 1 / memory], [1, 1 / memory - 1], squares - 1))
        for floor in FLOORS:
            if (trial := cost(floor + (1 - floor) * recent[some])) < least:
                least, best = trial, floor + (1 - floor) * recent
    return best**-0.5


def without_tails(errors: Floats) -> Floats:
    """The score of the t distribution that leaves the least variance, scaled so that a small coupling passes whole."""
    if len(errors) < 2 or not (typical := np.median(errors**2)) > 0:
        return errors
    best, least = errors, np.mean(errors**2) * (1 - np.log(len(errors)) / len(errors))
    for freedom in TAILS:
        squares = errors**2 / (2 * typical * freedom)
        scores = errors / (1 + squares) / np.mean((1 - squares) / (1 + squares) ** 2)
        if (variance := np.mean(scores**2)) < least:
            best, least = scores, variance
    return best
