"""The peaks of a signal, one a cycle, and which of them are not like the rest."""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats
from .events import odd_intervals
from .spikes import Train, running_median

UNLIKE, TIMES_USUAL = 0.25, 4
"""A beat is spoiled if its correlation with the usual one falls short of 1 by this, and by so many times the median."""
NEIGHBOURS = 40


@dataclass(frozen=True)
class Beats:
    """``times`` are in samples. The intervals between them are ``spoiled`` where they are not one sound cycle."""

    times: Floats
    spoiled: np.ndarray
    are_uneven: bool = False

    def at_samples(self, samples: int) -> np.ndarray:
        """Those within a spoiled interval."""
        return np.r_[False, self.spoiled, False][np.searchsorted(self.times, np.arange(samples), side="right")]


def find_beats(signal: Floats, fs: float, band: tuple[float, float], guide: Floats, train: Train | None) -> Beats:
    """Near each spike of the ``train``, or else in each cycle of the phase ``guide``. Spikes may point down."""
    from scipy.signal import butter, sosfiltfilt  # Slow to import.

    if train and train.is_uneven:  # Its cycles differ in form, as they do in length.
        return Beats(train.times, odd_intervals(train.times), are_uneven=True)

    def filtered(low: float, high: float) -> Floats:
        return np.asarray(sosfiltfilt(butter(2, (low, min(high, 0.45 * fs)), "bandpass", fs=fs, output="sos"), signal))

    sharp = wave = filtered(band[0], 16 * band[1])
    if train:
        wave, peaks = _near_spikes(wave, train)
    else:
        skew = np.mean(wave**3) / (np.mean(wave**2) ** 1.5 + 1e-300)
        wave = wave * np.sign(skew) if abs(skew) > 1 else filtered(band[0] / 2, 1.5 * band[1])
        peaks = _in_cycles(wave, guide)
    peaks = peaks[(peaks > 0) & (peaks < len(wave) - 1)]
    before, top, after = wave[peaks - 1], wave[peaks], wave[peaks + 1]
    times = np.unique(
        peaks + np.clip((before - after) / (2 * np.minimum(before - 2 * top + after, -1e-300)), -0.5, 0.5)
    )
    if len(times) < 3:
        return Beats(times, np.ones(max(len(times) - 1, 0), bool))
    unlike = _unlike(sharp, times)
    return Beats(times, odd_intervals(times) | unlike[1:] | unlike[:-1])


def _in_cycles(wave: Floats, guide: Floats) -> np.ndarray:
    """Cycles are cut opposite the phase at which the peaks stand."""
    high = wave >= np.quantile(wave[:: len(wave) // 100_000 + 1], 0.98)
    cycle = np.floor(np.maximum.accumulate(guide - np.angle(np.exp(1j * guide[high]).sum())) / (2 * np.pi) + 0.5)
    starts = np.flatnonzero(np.diff(cycle, prepend=-np.inf))
    return np.array([start + part.argmax() for start, part in zip(starts, np.split(wave, starts[1:]), strict=True)])


def _near_spikes(wave: Floats, train: Train) -> tuple[Floats, np.ndarray]:
    """The wave with its spikes pointing up, and their tops."""
    reach = max(round(min(0.12 * float(np.median(train.periods)), 0.25 / train.lowest)), 2)
    places = np.clip(train.times.round().astype(np.intp)[:, None] + np.arange(-reach, reach + 1), 0, len(wave) - 1)
    usual = np.median(wave[places[:: len(places) // 2000 + 1]], axis=0)
    wave = wave if usual.max() >= -usual.min() else -wave
    return wave, places[np.arange(len(places)), wave[places].argmax(axis=1)]


def _unlike(wave: Floats, times: Floats) -> np.ndarray:
    """Ectopic beats, and peaks of noise or of movement. A sound beat keeps its width or its share of the cycle."""
    periods = running_median(np.diff(times), 2)
    scales = np.median(periods), np.append(periods, periods[-1])[:, None]
    distance = np.min(
        [_distances(wave, times[:, None] + np.linspace(-0.25, 0.25, 51) * scale) for scale in scales], axis=0
    )
    return distance > max(UNLIKE, TIMES_USUAL * np.median(distance))


def _distances(wave: Floats, places: Floats) -> Floats:
    """Of each beat from the usual one of its neighbours, since a change of posture changes them all."""
    shapes = np.interp(places, np.arange(len(wave)), wave)
    shapes -= shapes.mean(axis=1, keepdims=True)
    shapes /= np.linalg.norm(shapes, axis=1, keepdims=True) + 1e-300
    blocks = np.array_split(shapes, max(len(shapes) // NEIGHBOURS, 1))
    usual = [
        template / (np.linalg.norm(template) + 1e-300) for template in (np.median(block, axis=0) for block in blocks)
    ]
    alike = [(block @ np.transpose(usual[max(k - 1, 0) : k + 2])).max(axis=1) for k, block in enumerate(blocks)]
    return 1 - np.concatenate(alike)
