"""A train of spikes in a signal, such as an ECG's, whose spectrum may hardly hold its fundamental.

The spikes are sought in the envelope of each band of two and a half octaves, so that their rate need not be known.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...common.arrays import Floats, Integers
from .lines import fast_length

BAND = 6
"""The upper edge of each band over its lower edge."""
BLOCK = 24
"""Periods of that lower edge, in which there is mostly a spike or more."""
MIN_KURTOSIS = 3.3
"""Of an envelope that holds spikes. That of noise is 2, and that of a cosine 1."""
THRESHOLD = 0.45
"""Of a spike, over the height of those around it."""
STEADY, MIN_STEADY = 1.3, 0.7
"""In a train, this share of the intervals lies within this factor of those around them."""
MIN_SPIKES = 4
TALLER = 1.2
LOWER = 0.25
"""The least height of the usual beats, over that of ectopic ones."""


@dataclass(frozen=True)
class Train:
    """``times`` are in samples, one a cycle. It is ``paired`` if each cycle has a second spike of another form.

    ``height`` is that of the spikes in their band, which starts at ``lowest`` cycles a sample. ``crowding`` is the
    number of spikes in a cycle that are as sharp and not much lower, or taller. One that ``is_uneven`` has cycles that
    are long and short by turns.
    """

    times: Floats
    height: float
    lowest: float
    paired: bool
    crowding: float = 1.0
    is_uneven: bool = False

    @cached_property
    def periods(self) -> Floats:
        """The usual interval around each interval."""
        intervals = np.diff(self.times)
        return usual_intervals(intervals) if self.is_uneven else running_median(intervals, 5)

    def phase(self, samples: int) -> Floats:
        """Straight from spike to spike, with a cycle for each that is missed and none for a false one."""
        periods = self.periods
        times, turns = [self.times[0]], [0]
        for time, period in zip(self.times[1:].tolist(), periods.tolist(), strict=True):
            if (cycles := (time - times[-1]) / period) > 0.55:
                times.append(time)
                turns.append(turns[-1] + max(int(cycles + 0.35), 1))
        ends = [turns[0] - (times[0] + 1) / periods[0], turns[-1] + (samples - times[-1]) / periods[-1]]
        return 2 * np.pi * np.interp(np.arange(samples), [-1, *times, samples], [ends[0], *turns, ends[1]])


def running_median(values: Floats, reach: int) -> Floats:
    around = np.lib.stride_tricks.sliding_window_view(np.pad(values, reach, mode="reflect"), 2 * reach + 1)
    return np.median(around, axis=1)


def usual_intervals(intervals: Floats) -> Floats:
    """Around each one. Where long and short ones take turns a median does too, and so two medians are averaged."""
    medians = running_median(intervals, 5)
    return (medians + np.append(medians[1:], medians[-2:][0])) / 2


def find_train(signal: Floats, known: np.ndarray, in_pairs: bool = True) -> Train | None:
    """The tallest train whose spikes come steadily. Tall ectopic beats may too, and give way to the usual ones."""
    from scipy.fft import rfft  # Slow to import.

    count, size = len(signal), fast_length(len(signal))
    spectrum = np.asarray(rfft(signal - np.linspace(signal[0], signal[-1], count), size)) * 2 / size
    bands = []
    for low in 0.1 * size / 2 ** np.arange(max(np.log2(0.1 * size / 10), 0)):
        envelope = _envelope(spectrum, low)
        envelope = envelope[: len(envelope) * count // size]
        blocks = _blocks(envelope, low)
        blocks = blocks[_blocks(known[np.arange(len(envelope)) * count // len(envelope)], low).mean(axis=1) > 0.6]
        if len(blocks):
            squares = blocks**2
            kurtosis = float(np.quantile((squares**2).mean(axis=1) / (squares.mean(axis=1) ** 2 + 1e-300), 0.6))
            height = float(np.median(blocks.max(axis=1)))
            if kurtosis > MIN_KURTOSIS and not _is_tone(spectrum, low):
                bands.append((height * min(kurtosis, 12) ** 0.5, height, low, envelope))
    best, crowding = None, 1.0
    for rank, (_, height, low, envelope) in enumerate(sorted(bands, key=lambda band: -band[0])):
        if (low < 1.5 * best.lowest * size or height < LOWER * best.height) if best else rank > 3:
            continue
        peaks = _peaks(envelope, low, height)
        times = (peaks * count / len(envelope))[known[peaks * count // len(envelope)]]
        fewest = 2.6 * len(best.times) if best else MIN_SPIKES
        if best:  # The lobes of one spike count once, and noise not at all.
            tall = peaks[envelope[peaks] > LOWER * best.height] * count / len(envelope)
            apart = np.count_nonzero(np.diff(tall) > 0.15 * np.median(best.periods))
            crowding = max(crowding, float(apart + 1) / len(best.times))
        if len(times) < fewest:
            continue
        first = first_of_pairs(signal, times, size / low) if in_pairs else None
        train = Train(times if first is None else times[first], height, low / size, first is not None)
        if len(train.times) >= fewest and _is_steady(train, known, 0.5 if best else MIN_STEADY):
            best, crowding = train, 1.0
    return best and replace(best, crowding=max(crowding, 1.0 + _has_taller_wave(signal, best)))


def _has_taller_wave(signal: Floats, train: Train) -> bool:
    """Between the spikes, as when every other beat is ectopic."""
    part = slice(None, None, len(train.times) // 500 + 1)
    places = train.times[:-1, None][part] + np.diff(train.times)[part, None] * np.linspace(-0.12, 0.88, 201)
    cycles = np.interp(places, np.arange(len(signal)), signal)
    usual = np.abs(np.median(cycles - np.median(cycles, axis=1, keepdims=True), axis=0))
    return bool(usual[50:].max() > TALLER * usual[:50].max())


def _is_tone(spectrum: np.ndarray, low: float) -> bool:
    """Whether the band's power lies at one rate, as that of a rhythm in bursts does. That of spikes is spread."""
    bins = np.arange(int(low), min(int(BAND * low), len(spectrum)))
    power = np.cumsum(np.abs(spectrum[bins]) ** 2)
    first, last = bins[np.searchsorted(power, power[-1] * np.array([0.1, 0.9]))]
    return bool(last < 1.25 * first)


def _envelope(spectrum: np.ndarray, low: float) -> Floats:
    """Over the whole record, at the rate that the band needs."""
    from scipy.fft import ifft

    bins = np.arange(int(low / 2), min(int(1.5 * BAND * low), len(spectrum)))
    gain = np.sin(np.pi / 2 * np.clip(np.minimum(bins / low - 0.5, 1.5 - bins / (BAND * low)), 0, 1)) ** 2
    return np.abs(np.asarray(ifft(spectrum[bins] * gain, fast_length(int(12 * low)), norm="forward")))


def _blocks(values: np.ndarray, low: float) -> np.ndarray:
    count = max(round(low / BLOCK), min(3, int(low / 5)))
    return values[: len(values) // count * count].reshape(count, -1)


def _peaks(envelope: Floats, low: float, height: float) -> Integers:
    from scipy.signal import find_peaks  # Slow to import.

    blocks = _blocks(envelope, low)
    around = np.maximum(running_median(blocks.max(axis=1), 3), height / 3)
    least = THRESHOLD * np.interp(np.arange(len(envelope)), (np.arange(len(around)) + 0.5) * blocks.shape[1], around)
    return find_peaks(envelope, least, distance=max(0.5 * len(envelope) / low, 1), prominence=least / 2)[0]


def first_of_pairs(signal: Floats, times: Floats, span: float) -> np.ndarray | None:
    """If spikes of two forms alternate, or intervals of which one is twice the other, which are the taller kind."""
    if len(times) < 2 * MIN_SPIKES - 1:
        return None
    reach = np.linspace(-0.25, 0.25, 21) * min(span, float(np.median(np.diff(times))))
    shapes = np.interp(times[:, None] + reach, np.arange(len(signal)), signal)
    shapes -= shapes.mean(axis=1, keepdims=True)
    shapes /= np.median(np.linalg.norm(shapes, axis=1)) + 1e-30
    forms = np.column_stack([shapes, 0.75 * np.log(np.append(np.diff(times), times[-2] - times[-3]))])
    next_one, next_but_one = (np.median(np.linalg.norm(forms[k:] - forms[:-k], axis=1)) for k in (1, 2))
    if next_one < 0.5 or next_but_one > 0.55 * next_one:
        return None
    changes = np.diff(forms, axis=0)
    side = (
        forms @ np.linalg.svd(changes / (np.linalg.norm(changes, axis=1)[:, None] + 1e-300), full_matrices=False)[2][0]
    )
    first, heights = side > np.mean(np.quantile(side, [0.25, 0.75])), np.ptp(shapes, axis=1)
    if first.all() or not first.any():
        return None
    return first if np.median(heights[first]) >= np.median(heights[~first]) else ~first


def _is_steady(train: Train, known: np.ndarray, share: float) -> bool:
    intervals = np.diff(train.times)
    steady = np.abs(np.log(intervals / train.periods)) < np.log(STEADY)
    whole = np.diff(np.cumsum(~known)[train.times.astype(np.intp)]) < 0.2 * intervals
    # A few spikes may be evenly spaced by chance, and a burst of noise has spikes in its own stretch alone.
    least = share if len(intervals) > 10 else min(0.5 + 1.5 / len(intervals) ** 0.9, 1)
    return bool(steady.sum() >= max(least * whole.sum(), 3) and intervals[steady].sum() > 0.4 * known.sum())
