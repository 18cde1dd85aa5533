"""The phase from the synchrosqueezed Morlet transform (the paper's Appendix B).

Each wavelet coefficient is moved to its own instantaneous frequency, the ridge of the result is followed through
the band, and the coefficients near the ridge are summed. The angle of that sum converges to the component's phase
when its frequency changes little within a cycle. Only the band is transformed, at a rate that suits it, in chunks.
"""

from dataclasses import dataclass

import numpy as np
from scipy.fft import ifft

from ...common.arrays import Floats, Integers
from ..model.compiled import kernel
from .lines import fast_length

VOICES = 12
"""Scales an octave, at the paper's central frequency of 1."""
BINS = 48
SAMPLES_A_CYCLE = 8
CHUNK = 2**13
RIDGE_STEP = 4
JUMP_COST = 400.0
"""Of the squared change in log frequency between two steps of the ridge."""
MAX_JUMP = 12
"""In bins."""
ASTRAY = 0.33
"""In log frequency, from a known course."""
NEAR, FAR = 0.2, 0.45
"""Coefficients count in full up to this distance in log frequency from the ridge, and not at all beyond that."""


@dataclass(frozen=True)
class WaveletTrack:
    """The component at every ``every``-th sample. ``contrast`` is the power at its ridge, and beside the ridge.

    ``power`` is the squeezed transform at ``frequencies``, with one row for every RIDGE_STEP entries of the rest.
    """

    every: int
    component: np.ndarray
    ridge: Floats
    contrast: Floats
    frequencies: Floats
    power: Floats


def wavelet_track(signal: Floats, fs: float, band: tuple[float, float], course: Floats | None = None) -> WaveletTrack:
    """The ridge stays near the ``course``, if there is one: a rate in Hz at each sample."""
    low, high = band
    sharpness = max(1.0, 0.6 / np.log(high / low))  # A narrow band asks for a wavelet that can resolve it.
    every = max(1, int(fs / (SAMPLES_A_CYCLE * high)))
    top = min(np.log(high) + FAR / sharpness, np.log(fs / 2))
    scales = np.exp(np.arange(top, np.log(low) - 1.2 * FAR / sharpness, -np.log(2) / VOICES / sharpness))[::-1]
    bins = np.geomspace(low, high, BINS)
    margin = RIDGE_STEP * int(np.ceil(12 * sharpness / low * fs / every / RIDGE_STEP))
    count = -(-len(signal) // every)
    chunks = -(-count // max(CHUNK - 2 * margin, 2 * margin))
    size = RIDGE_STEP * fast_length(-(-count // (chunks * RIDGE_STEP)) + 2 * margin // RIDGE_STEP)
    edge = max(1, round(fs / low))
    ends = signal[:edge].mean(), signal[-edge:].mean()
    frequency = np.arange(min(size, size * every // 2 + 1)) * fs / every / size
    # Single precision takes half the time, and costs a phase about 1e-7 rad.
    distances = (2 * np.pi * sharpness * (frequency / scales[:, None] - 1)).astype(np.float32)
    bank = np.exp(np.maximum(-(distances**2) / 2, -25))  # Underflow is slow.
    pieces = []
    for start in range(0, count, size - 2 * margin):
        first, stop = (start - margin) * every, (start - margin + size) * every
        inside = signal[max(first, 0) : stop]
        chunk = np.pad(inside, (max(-first, 0), stop - max(first, 0) - len(inside)), constant_values=ends)
        chunk = chunk - np.linspace(chunk[:edge].mean(), chunk[-edge:].mean(), len(chunk))  # So that its ends meet.
        places = np.clip(np.arange(first, stop, every * RIDGE_STEP), 0, len(signal) - 1)
        astray = 0.0 if course is None else 10.0 * (np.abs(np.log(bins / course[places, None])) > ASTRAY)
        spectrum = np.fft.rfft(chunk)[: len(frequency)] / every
        W, turning = (
            np.asarray(ifft(part.astype(np.complex64) * bank, size, overwrite_x=True))
            for part in (spectrum, spectrum * frequency / high)
        )
        component, ridge, contrast, power = _squeeze(W, turning, scales / high, bins / high, sharpness, astray)
        keep = slice(margin, min(size - margin, margin + count - start))
        rows = slice(keep.start // RIDGE_STEP, -(-keep.stop // RIDGE_STEP))
        pieces.append((component[keep], high * ridge[keep], contrast[keep], power[rows].astype(np.float32)))
    component, ridge, contrast, power = map(np.concatenate, zip(*pieces, strict=True))
    return WaveletTrack(every, component, ridge, contrast, bins, power)


def _squeeze(
    W: np.ndarray, turning: np.ndarray, scales: Floats, bins: Floats, sharpness: float, astray: Floats | float
) -> tuple[np.ndarray, Floats, Floats, Floats]:
    """``turning`` is the derivative of the transform W in time, over 2πi. All rates are in any one unit."""
    size, frequencies = W.shape[1], _own_frequencies(W, turning)
    np.log(frequencies, out=frequencies)
    spacing = np.log(bins[1] / bins[0])
    power = _gather(W, frequencies, np.log(bins[0]), spacing, len(bins))
    path = best_path(
        np.log(power / (power.max(axis=1, keepdims=True) + 1e-300) + 1e-3) - astray,
        JUMP_COST * (sharpness * spacing) ** 2,
    )
    smooth = np.convolve(np.pad(np.log(bins[path]), 3, mode="edge"), np.hanning(9)[1:-1] / 4, mode="valid")
    ridge = np.interp(np.arange(size), (np.arange(len(path)) + 0.5) * RIDGE_STEP, smooth)

    component = _near_ridge(W, frequencies, ridge, sharpness)
    rows = np.searchsorted(np.log(scales), ridge + np.array([[-FAR], [0], [FAR * 0.85]]) / sharpness)
    contrast = np.abs(np.take_along_axis(W, np.minimum(rows, len(scales) - 1), axis=0).T).astype(float) ** 2 + 1e-300
    return component, np.exp(ridge), contrast, power


@kernel
def _own_frequencies(W: np.ndarray, turning: np.ndarray) -> np.ndarray:
    """The instantaneous frequency of each coefficient (Eq. B3)."""
    frequencies = np.empty(W.shape, np.float32)
    for scale in range(len(W)):
        for t in range(W.shape[1]):
            w, turn = np.complex128(W[scale, t]), np.complex128(turning[scale, t])
            power = w.real * w.real + w.imag * w.imag + 1e-300
            frequencies[scale, t] = max((turn.real * w.real + turn.imag * w.imag) / power, 1e-30)
    return frequencies


@kernel
def _near_ridge(W: np.ndarray, frequencies: Floats, ridge: Floats, sharpness: float) -> np.ndarray:
    """The sum of the coefficients near the ridge. A hard edge would make its phase jump whenever one crossed it."""
    component = np.zeros(W.shape[1], np.complex128)
    for scale in range(len(W)):
        for t in range(W.shape[1]):
            distance = min(max((abs(frequencies[scale, t] - ridge[t]) * sharpness - NEAR) / (FAR - NEAR), 0.0), 1.0)
            weight = 1 - distance * distance * (3 - 2 * distance)
            component[t] += complex(W[scale, t].real * weight, W[scale, t].imag * weight)
    return component


@kernel
def _gather(W: np.ndarray, frequencies: np.ndarray, lowest: float, spacing: float, bins: int) -> Floats:
    """The squeezed power (Eq. B4), summed over RIDGE_STEP samples. A coefficient is shared by the bins around it.

    The frequencies are logarithms. ``column`` has three bins more at either end, which a coefficient may reach.
    """
    power, column = np.zeros((W.shape[1] // RIDGE_STEP, bins)), np.empty((bins + 6, 2))
    for t in range(W.shape[1]):
        for k in range(bins + 6):
            column[k, 0] = column[k, 1] = 0.0
        for scale in range(len(W)):
            place = (frequencies[scale, t] - lowest) * (1 / spacing) + 2
            if 0 < place < bins + 3:
                first, beyond = int(place), place - int(place)
                for k in range(4):
                    share, row = 1 - abs(k - 1 - beyond) / 2, np.uintp(first + k)
                    column[row, 0] += W[scale, t].real * share
                    column[row, 1] += W[scale, t].imag * share
        for k in range(bins):
            power[t // RIDGE_STEP, k] += column[k + 3, 0] * column[k + 3, 0] + column[k + 3, 1] * column[k + 3, 1]
    return power


def best_path(gain: Floats, cost: float) -> Integers:
    """The path through the bins with the most gain, less ``cost`` for each squared jump."""
    path = np.zeros(len(gain), np.intp)
    _fill_path(
        np.array(gain, dtype=float, order="C"), float(cost), np.full(gain.shape[1] + 2 * MAX_JUMP, -np.inf), path
    )
    return path


@kernel
def _fill_path(best: Floats, cost: float, before: Floats, path: Integers) -> None:
    """``best`` holds the gains at first, and then the most that any path to each place has.

    ``before`` takes the last row, with room for the longest jump on either side.
    """
    steps, bins = best.shape
    for t in range(1, steps):
        for k in range(bins):
            before[MAX_JUMP + k] = best[t - 1, k]
        for k in range(bins):
            top = -np.inf
            for place in range(2 * MAX_JUMP + 1):
                value = before[k + place] - cost * ((place - MAX_JUMP) * (place - MAX_JUMP))
                top = value if value > top else top
            best[t, k] += top
    for t in range(steps - 1, -1, -1):
        most, is_last = -np.inf, t == steps - 1
        for k in range(bins):
            jump = 0 if is_last else k - path[t + 1]
            value = best[t, k] - cost * (jump * jump)
            if value > most and abs(jump) <= MAX_JUMP:
                most, path[t] = value, k


def wavelet_phase(track: WaveletTrack, samples: int) -> Floats:
    """At every sample, by a cubic spline."""
    from scipy.interpolate import CubicSpline  # Slow to import.

    phase = np.unwrap(np.angle(track.component))
    return np.asarray(CubicSpline(np.arange(len(phase)) * track.every, phase)(np.arange(samples)))


def cropped(track: WaveletTrack, start: int, samples: int) -> WaveletTrack:
    """That of a part of the signal. ``start`` must be a multiple of RIDGE_STEP times ``every``."""
    part = slice(start // track.every, start // track.every - (-samples // track.every))
    power = track.power[part.start // RIDGE_STEP : -(-part.stop // RIDGE_STEP)]
    return WaveletTrack(
        track.every, track.component[part], track.ridge[part], track.contrast[part], track.frequencies, power
    )
