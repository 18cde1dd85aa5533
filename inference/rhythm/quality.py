"""Stretches of a signal whose phase should not be used."""

import numpy as np

from ...common.arrays import Floats
from .gaps import runs
from .wavelet import WaveletTrack

CLIPPED_CYCLES = 0.2
"""A signal that rests at its highest or lowest value for this long is clipped."""
SMOOTHING_CYCLES = 12
MIN_CONTRAST, BEYOND_CHANCE = 4.0, 30.0
"""The power at the ridge over that beside it: the least that is clear, and what noise never reaches."""
MIN_AMPLITUDE, PAUSED = 0.15, 0.1
MAX_MARGIN = 0.15
"""Of a good stretch, at each of its ends."""

Stretch = tuple[int, int]


def long_gaps(signal: Floats, fs: float, band: tuple[float, float]) -> tuple[list[Stretch], int]:
    """Gaps too long to bridge, flat lines among them, and the number of missing samples that can be bridged."""
    gaps = runs(~np.isfinite(signal))
    lost = [(start, stop) for start, stop in gaps if stop - start > max(1, fs / band[1] / 4)]
    bridged = sum(stop - start for start, stop in set(gaps) - set(lost))
    return lost + _long_runs(signal[1:] == signal[:-1], 2 * fs / band[0]), bridged


def clipped(signal: Floats, fs: float, rate: float) -> list[Stretch]:
    """With those joined that lie a few cycles apart. Flat tops throughout are the waveform's own."""
    rails, stretches = (np.nanmin(signal), np.nanmax(signal)), []
    tops = [run for rail in rails for run in _long_runs(signal == rail, max(3, CLIPPED_CYCLES * fs / rate))]
    for start, stop in sorted(tops):
        stretches.append(
            (stretches.pop()[0] if stretches and start - stretches[-1][1] < 5 * fs / rate else start, stop)
        )
    return stretches if sum(stop - start for start, stop in stretches) < 0.7 * np.isfinite(signal).sum() else []


def unclear(track: WaveletTrack, fs: float, rate: float, lost: np.ndarray, for_a_model: bool = False) -> list[Stretch]:
    """Where the ridge does not stand out from the frequencies beside it, or the rhythm all but vanishes.

    What is ``lost`` is stepped over. A model of the signal bears a longer fade than a filter does.
    """
    from scipy.ndimage import uniform_filter1d  # Slow to import.

    cycle, known, is_unclear = fs / track.every / rate, ~lost[:: track.every], np.zeros(len(track.ridge), bool)
    if not known.any():
        return []
    smooth = uniform_filter1d(track.contrast[known], round(SMOOTHING_CYCLES * cycle), axis=0)
    below, at, above = np.asarray(smooth).T
    contrast = at / (np.sqrt(np.abs(below * above)) + 1e-300)
    amplitude = np.asarray(uniform_filter1d(np.abs(track.component[known]), round((8 if for_a_model else 2) * cycle)))
    weak = (contrast < MIN_CONTRAST) | (amplitude < MIN_AMPLITUDE * np.quantile(amplitude, 0.75))
    if for_a_model:  # It cannot count cycles through a pause, however short.
        brief = np.asarray(uniform_filter1d(np.abs(track.component[known]), round(cycle)))
        usual = np.quantile(brief, 0.75)
        for start, stop in runs(brief < usual / 2):
            weak[start:stop] |= np.count_nonzero(brief[start:stop] < PAUSED * usual) > cycle
    # Noise stands out by chance for a few cycles at a time.
    shortest = min(2 * SMOOTHING_CYCLES * cycle, len(weak) / 3)
    for start, stop in runs(~weak):
        weak[start:stop] |= stop - start < shortest and contrast[start:stop].max() < BEYOND_CHANCE
    is_unclear[known] = weak
    return [(start * track.every, stop * track.every) for start, stop in runs(is_unclear)]


def mask_of(stretches: list[Stretch], samples: int, reach: int = 0) -> np.ndarray:
    """The stretches with a margin of ``reach`` samples, or of less where that would eat what lies between them."""
    mask = np.zeros(samples, dtype=bool)
    for start, stop in stretches:
        mask[max(start, 0) : stop] = True
    for start, stop in runs(~mask) if reach else ():
        margin = min(reach, int(MAX_MARGIN * (stop - start)))
        mask[start : start + margin * (start > 0)] = mask[stop - margin * (stop < samples) : stop] = True
    return mask


def _long_runs(mask: np.ndarray, length: float) -> list[Stretch]:
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
    return [(start, stop) for start, stop in edges[edges[:, 1] - edges[:, 0] > length].tolist()]
