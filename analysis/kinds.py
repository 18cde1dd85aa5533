"""What a channel holds: a signal, a phase in some unit, or a train of marks."""

import re

import numpy as np

from ..inference.arrays import Floats
from .readers.recording import Channel

RADIANS_IN = {"radians": 1.0, "degrees": np.pi / 180, "cycles": 2 * np.pi}
_SPELLINGS = {"radians": "rad(ians?)?", "degrees": "deg(rees?)?|°", "cycles": "cycles?|turns?|revs?|revolutions?"}
TESTED = 200_000


def stated_angle(channel: Channel) -> str | None:
    """The unit of angle that the file gives it."""
    return next((unit for unit, names in _SPELLINGS.items() if re.fullmatch(names, channel.unit, re.IGNORECASE)), None)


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


def looks_like_degrees(values: Floats) -> bool:
    values = values[:TESTED][np.isfinite(values[:TESTED])]
    steps = np.diff(values)
    if len(steps) < 2:
        return False
    wraps = 300 < np.ptp(values) <= 360 and np.abs(values).max() <= 360 and np.abs(steps).max() > 300
    too_fast = np.median(np.abs(steps)) > np.pi / 2 and abs(steps.sum()) > 0.9 * np.abs(steps).sum()
    return bool((wraps or too_fast) and looks_like_phase(np.radians(values)))


def is_phase(channel: Channel) -> bool:
    if unit := stated_angle(channel):
        return looks_like_phase(channel.values[:TESTED] * RADIANS_IN[unit])
    return looks_like_phase(channel.values) or looks_like_degrees(channel.values)


def train_of(channel: Channel) -> Floats | None:
    """The times in seconds at which a channel of just two values takes the rarer. An empty cell may be the other."""
    values, known = channel.values, np.isfinite(channel.values)
    if not known.any():
        return None
    low, high = values[known].min(), values[known].max()
    if not ((values == low) | (values == high))[known].all():
        return None
    is_up = np.count_nonzero(values == high) <= 0.6 * np.count_nonzero(known) or low == high
    marked = values == (high if is_up else low)
    starts = np.flatnonzero(marked[1:] & ~marked[:-1] & (known[:-1] | (low == high))) + 1
    times = starts / channel.fs if channel.times is None else channel.times[starts]
    return times if len(starts) > 2 else None
