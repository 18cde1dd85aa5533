"""A rhythm whose cycles are plain to the eye, but long and short by turns, as in alternans and in chemical chaos.

Its spectrum is broad, or has a line at half its rate. So it is known by its crests, which are all of one kind.
"""

import numpy as np

from ...common.arrays import Floats
from .spikes import Train, first_of_pairs, usual_intervals

FEWEST_CRESTS, FEWEST_SAMPLES = 30, 8
"""In the record, and in a cycle."""
CLEAR, FAINT, STRAYS = 0.35, 0.18, 0.05
"""A crest stands out by this share of the signal's range. Fainter ones, down to that share, are at most so frequent."""
LEVEL = 0.08
"""Of that range. Crests whose heights differ by more, in a fixed pattern, are the lobes of one waveform."""
UNEVEN, MOST_UNEVEN = 1.12, 1.8
"""The factor by which a quarter of the cycles must differ from the next, and by which few may from the usual one."""
BY_TURNS = -0.25
"""The most by which the length of a cycle may correlate with that of the next."""
KEPT = 0.75
"""The share of its range that a signal must keep when its noise is averaged out, and of its power in two lines."""
LINE_WIDTH = 0.1
"""On either side, as a share of the line's rate."""


def uneven_train(signal: Floats, known: np.ndarray) -> Train | None:
    """The crests may point down."""
    smooth, every, whole = signal, 1, _range(signal[known])
    while len(smooth) > FEWEST_CRESTS * FEWEST_SAMPLES:
        if (span := _range(smooth[known[::every][: len(smooth)]])) <= KEPT * whole:
            break
        for sign in (1, -1):
            if (crests := _crests(sign * smooth, span)) is not None:
                times = crests * every + (every - 1) / 2
                times = times[known[times.astype(np.intp)]]
                if _are_uneven_cycles(times, signal, known):
                    return Train(times, span / 4, 1 / float(np.median(np.diff(times))), paired=False, is_uneven=True)
        smooth, every = smooth[: len(smooth) // 4 * 4].reshape(-1, 4).mean(axis=1), 4 * every
    return None


def _range(values: Floats) -> float:
    return float(np.ptp(np.quantile(values[:: len(values) // 100_000 + 1], [0.005, 0.995]))) if len(values) else 0.0


def _crests(signal: Floats, span: float) -> Floats | None:
    """Their middles, which noise moves less than their tops. None unless they are plain, and of one kind."""
    from scipy.signal import find_peaks  # Slow to import.

    # No cycle is longer than this, and the limit keeps the search linear.
    reach = min(len(signal) // 4, 5000)
    places, peaks = find_peaks(signal, prominence=FAINT * span, wlen=reach, width=0, rel_height=0.2)
    clear = peaks["prominences"] > CLEAR * span
    if clear.sum() < max(FEWEST_CRESTS, (1 - STRAYS) * len(places)) or np.median(np.diff(places)) < FEWEST_SAMPLES:
        return None
    heights = signal[places[clear]]
    next_one, *later = (np.quantile(np.abs(heights[k:] - heights[:-k]), 0.75) for k in (1, 2, 3))
    if next_one > LEVEL * span and (next_one > 2 * min(later) or _has_two_lines(signal)):
        return None
    return np.unique((peaks["left_ips"] + peaks["right_ips"])[clear] / 2)


def _has_two_lines(signal: Floats) -> bool:
    """Whether it is two rhythms added together. Their crests too are early and late by turns, and also high and low."""
    power = np.abs(np.fft.rfft(signal))[FEWEST_CRESTS // 2 :] ** 2
    rates, rest = FEWEST_CRESTS // 2 + np.arange(len(power)), power.copy()
    for _ in range(2):
        rest[np.abs(rates / rates[rest.argmax()] - 1) < LINE_WIDTH] = 0
    return bool(rest.sum() < (1 - KEPT) * power.sum())


def _are_uneven_cycles(times: Floats, signal: Floats, known: np.ndarray) -> bool:
    if len(times) < FEWEST_CRESTS:
        return False
    intervals = np.diff(times)
    off = np.log(intervals / usual_intervals(intervals))
    sound = np.abs(off) < np.log(MOST_UNEVEN)
    off = (off - np.mean(off * sound)) * sound
    return bool(
        off[1:] @ off[:-1] < BY_TURNS * (off @ off)
        and np.quantile(np.abs(np.diff(np.log(intervals))), 0.75) > np.log(UNEVEN)
        and intervals[sound].sum() > 0.9 * known.sum()
        and first_of_pairs(signal, times, np.inf) is None
    )
