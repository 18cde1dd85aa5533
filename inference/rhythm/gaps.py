"""Missing and faulty samples in a signal."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...common.arrays import Floats


def runs(mask: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """The (start, stop) of each run of True."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def parted(values: Floats, breaks: Sequence[int]) -> Floats:
    """With a missing value at each break, so that no step leads across it."""
    return np.where(np.isin(np.arange(len(values)), breaks), np.nan, values) if len(breaks) else values


def bridge(signal: Floats) -> Floats:
    """Fill missing samples with a straight line between their neighbours."""
    known = np.isfinite(signal)
    if known.all():
        return signal
    return np.interp(np.arange(len(signal)), np.flatnonzero(known), signal[known])


def levelled(signal: Floats) -> Floats:
    """Fill each gap with a straight line between the mean levels on either side, which holds no false slow wave."""
    known = np.isfinite(signal)
    if known.all():
        return signal
    starts, stops = np.transpose(runs(~known))
    sums, counts = (np.append(0, np.cumsum(part)) for part in (np.where(known, signal, 0), known))
    reach = (stops - starts + 1) // 2
    sides = np.maximum(starts - reach, 0), starts, stops, np.minimum(stops + reach, len(signal))
    with np.errstate(invalid="ignore"):
        before, after = ((sums[b] - sums[a]) / (counts[b] - counts[a]) for a, b in (sides[:2], sides[2:]))
    level = signal.copy()
    level[starts], level[stops - 1] = np.where(starts > 0, before, after), np.where(stops < len(signal), after, before)
    return bridge(level)


def without_faults(signal: Floats) -> Floats:
    """A sample far from both of its neighbours is put between them, and a rare jump of the baseline is undone."""
    steps = np.abs(np.diff(signal))
    usual = np.quantile(steps[:: len(steps) // 200_000 + 1], 0.99)
    far = np.flatnonzero(np.minimum(steps[1:], steps[:-1]) > 3 * usual) + 1
    if len(far) > len(signal) / 500 + 1 or usual == 0:  # So many are the rhythm's own spikes.
        return signal
    signal = signal.copy()
    signal[far] = (signal[far - 1] + signal[far + 1]) / 2
    steps = np.diff(signal)
    jumps = np.flatnonzero(np.abs(steps) > 2.5 * usual)
    for at in jumps if len(jumps) <= 3 + len(signal) / 50_000 else ():
        if (np.median(signal[at + 1 : at + 12]) - np.median(signal[max(at - 10, 0) : at + 1])) / steps[at] > 0.5:
            signal[at + 1 :] -= steps[at]
    return signal


def continued(signal: Floats, period: float, samples: int) -> Floats:
    """So many samples beyond its end, in which its last cycle repeats. ``period`` is a guess in samples."""
    lags = np.unique(np.rint(period * np.geomspace(0.75, 1.33, 40)).astype(np.intp).clip(2, len(signal) // 2))
    last = np.arange(len(signal) - lags[-1], len(signal))[:: lags[-1] // 200 + 1]
    changes = signal[last] - signal[last - lags[:, None]]
    lag = int(lags[np.var(changes, axis=1).argmin()])
    near = max(lag // 8, 1)
    rise = float(np.mean(signal[-near:] - signal[-near - lag : -lag]))
    return signal[-lag:][np.arange(samples) % lag] + rise * (np.arange(samples) // lag + 1)


def even_breaks(samples: int, trials: int) -> range:
    """The first sample of each trial but the first, if they are equally long."""
    return range(0, samples, max(samples // trials, 1))[1:]
