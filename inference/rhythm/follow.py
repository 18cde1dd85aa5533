"""The phase of the rhythm in a band, up to the ends of the record."""

import numpy as np

from ...common.arrays import Floats
from .band import Band
from .gaps import continued
from .lines import without_trend
from .spikes import Train
from .wavelet import RIDGE_STEP, WaveletTrack, cropped, wavelet_phase, wavelet_track

SHORT_CYCLES = 40
"""The edges are much of a record with fewer. It loses its trend, and its first and last cycles are repeated."""


def followed(
    signal: Floats, fs: float, band: Band, course: Floats | None, train: Train | None
) -> tuple[Floats, WaveletTrack, Floats]:
    """The wave that carries the phase, its track and that phase.

    It is the signal, unless that is a train of spikes whose fundamental is too weak to keep count of them.
    """
    track, phase = _tracked(signal, fs, band, course)
    if train is None:
        return signal, track, phase
    counted = train.phase(len(signal))
    ends = np.r_[0, train.times.astype(np.intp), len(signal) - 1]
    if np.ptp((phase - counted)[ends]) < min(np.pi, 0.1 * len(ends)):
        return signal, track, phase
    carrier = np.cos(counted)
    return carrier, *_tracked(carrier, fs, band, course)


def _tracked(signal: Floats, fs: float, band: Band, course: Floats | None) -> tuple[WaveletTrack, Floats]:
    count, cycles = len(signal), len(signal) / fs * np.sqrt(band[0] * band[1])
    if cycles >= SHORT_CYCLES:
        return (track := wavelet_track(signal, fs, band, course)), wavelet_phase(track, count)
    signal = without_trend(signal, int(min(cycles / 1.6, 8)))
    first = wavelet_track(signal, fs, band, course)
    ends = np.array_split(first.ridge, max(round(cycles / 3), 1))
    margin = RIDGE_STEP * first.every * int(4 * fs / band[0] / RIDGE_STEP / first.every + 1)
    before, after = (
        continued(signal[::way], fs / float(np.median(ends[end])), margin) for way, end in ((-1, 0), (1, -1))
    )
    longer = np.concatenate([before[::-1], signal, after])
    track = wavelet_track(longer, fs, band, None if course is None else np.pad(course, margin, "edge"))
    return cropped(track, margin, count), wavelet_phase(track, margin + count)[margin:]
