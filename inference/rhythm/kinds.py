"""Whether samples are those of a phase, or of a train of marks."""

import numpy as np

from ...common.arrays import Floats, Integers

TESTED = 200_000


def looks_like_phase(values: Floats) -> bool:
    """Whether the values wind steadily one way, as radians do and a waveform does not."""
    values = values[:TESTED]
    steps = np.diff(values)
    steps = steps[np.isfinite(steps)]
    turns = np.angle(np.exp(1j * steps))
    if not len(steps) or abs(turns.sum()) <= max(4 * np.pi, 4 * np.sqrt((turns**2).sum())):
        return False
    if abs(steps.sum()) > 0.5 * abs(turns.sum()):
        return not _swings(values)
    # A sawtooth, a spiky signal or one that overflows can wind by accident, but it does not fill exactly one turn.
    span = np.nanmax(values) - np.nanmin(values)
    return bool(
        0.97 * 2 * np.pi - np.median(np.abs(turns)) < span < 4.02 * np.pi and np.nanmax(np.abs(values)) < 2.01 * np.pi
    )


def _swings(values: Floats) -> bool:
    """Whether they often go back, and smoothly, as a wave on a trend does. A noisy phase goes back at random."""
    for every in 4 ** np.arange(6):
        steps = np.diff(values[::every])
        if len(steps := steps[np.isfinite(steps)]) > 50 and np.mean(steps * steps.sum() < 0) > 0.25:
            steps = steps - steps.mean()
            if steps[1:] @ steps[:-1] > 0.5 * steps @ steps or steps[2:] @ steps[:-2] < -0.5 * steps @ steps:
                return True
    return False


def train_starts(values: Floats) -> Integers | None:
    """The samples at which a channel of just two values takes the rarer. A missing sample may be the other."""
    if not (known := np.isfinite(values)).any():
        return None
    low, high = values[known].min(), values[known].max()
    if not ((values == low) | (values == high))[known].all():
        return None
    is_up = np.count_nonzero(values == high) <= 0.6 * np.count_nonzero(known) or low == high
    marked = values == (high if is_up else low)
    starts = np.flatnonzero(marked[1:] & ~marked[:-1] & (known[:-1] | (low == high))) + 1
    return starts if len(starts) > 2 else None
