"""One oscillator seen by two sensors, of which one lags. The later looks like a follower, and is none."""

import numpy as np

from .equations import Stretch

LONGEST = 6
"""Of the delay, in cycles."""
LEFT = 0.12
"""A delay explains the deviations if it leaves this share of their variance. Of a true follower's it leaves a third."""


def is_copy(stretch: Stretch, a: int, b: int) -> bool:
    """For two members, counted within the cluster."""
    from scipy.signal import correlate  # Slow to import.

    steps = stretch.steps[:, [a, b]]
    steps = np.where(np.isfinite(steps).all(axis=1, keepdims=True), steps - np.nanmean(steps), 0)
    most, span = min(round(LONGEST * stretch.cycle), len(steps) // 4), max(round(stretch.cycle), 1)
    first, second = np.cumsum(steps, axis=0).T
    moves = [phase[span:] - phase[:-span] for phase in (first, second)]
    if most < 2 or len(moves[0]) <= most:
        return False
    best = int(correlate(moves[1], moves[0])[len(moves[0]) - 1 - most : len(moves[0]) + most].argmax()) - most
    places = np.arange(most + 1, len(first) - most - 1)

    def left(delay: float) -> float:
        """Of the changes over a few cycles. The covariance of neighbours leaves out white measurement noise."""
        apart = np.interp(places + delay, np.arange(len(second)), second) - first[places]
        change = apart[2 * most // 3 :] - apart[: -(2 * most // 3)]
        return float(change[2:] @ change[:-2])

    return min(left(best + shift) for shift in (-0.5, -0.25, 0, 0.25, 0.5)) < LEFT * left(0)
