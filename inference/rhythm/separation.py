"""Several rhythms of one signal, each as a signal of its own.

A faster rhythm keeps its side lines, in which a coupling shows. So it is not filtered: the slower rhythm is taken out
of the signal, with its harmonics.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

import numpy as np

from ...common.arrays import Floats
from ...common.checks import InputError
from ...common.errors import Cause
from ...common.units import band_text, rate_text
from .band import Band
from .extract import rhythm_of
from .gaps import levelled
from .lines import fast_length

TAPER = 0.35
"""The slower rhythm's filter closes within this share above its band."""
MAX_HARMONICS, MAX_MULTIPLE = 40, 4
ROUNDS, SHARP, PHASE_ERROR = 4, 8, 0.1
"""The phase is refined in so many rounds, from so many harmonics. It is taken to be off by so many radians at first."""
IN_STEP = 0.35
"""A band holds a harmonic if this share of its power keeps step with the slower rhythm."""


def separated(signal: Floats, fs: float, bands: Sequence[Band], breaks: Sequence[int] = ()) -> list[Floats]:
    """A signal for each band. The bands must rise, and may touch."""
    known = np.isfinite(signal)
    rest, slow_waves = levelled(np.where(known, signal, np.nan)) if known.any() else signal, []
    for band, above in pairwise(bands):
        if band[1] > above[0]:
            raise InputError(f"the bands {band_text(band)} and {band_text(above)} overlap; give each rhythm its own")
        slow = np.real(_analytic(rest, fs, 0, band[1], TAPER * band[1]))
        rhythm = rhythm_of(np.where(known, slow, np.nan), fs, band, "wavelet", breaks)
        analytic, faster = (_analytic(rest, fs, *edges, 0.1 * edges[0]) for edges in (band, above))
        _refuse_harmonic(rhythm.phase, faster * known, fs, above)
        rest = _without_harmonics(rest - slow, rhythm.phase, np.abs(analytic) * known, fs, bands[-1][1])
        rest = rest + _filling(rest, fs, band, above)
        slow_waves.append(slow)
    return [np.where(known, wave, np.nan) for wave in (*slow_waves, rest)]


def _without_harmonics(rest: Floats, phase: Floats, amplitude: Floats, fs: float, top: float) -> Floats:
    """A sharp edge needs a finer phase than a filter gives, and gets it from the harmonics above ``top`` Hz.

    Those below would take a share of the faster rhythm with them, at one phase of the slower, as a coupling does.
    """
    from scipy.ndimage import gaussian_filter1d  # Slow to import.

    rate, left = _rate(phase, fs), rest
    every = max(int(fs / rate / 16), 1)

    def near(values: Floats) -> Floats:
        """The mean over about a cycle."""
        starts = np.arange(0, len(values), every)
        means = np.asarray(gaussian_filter1d(np.add.reduceat(values, starts) / every, fs / rate / every / 4))
        return np.interp(np.arange(len(values)), starts + every / 2, means)

    for round_ in range(ROUNDS):
        left, turn, wave, slope = rest, np.exp(1j * phase), amplitude + 0j, np.zeros(len(rest))
        for k in range(1, int(min(0.5 * fs / rate, MAX_HARMONICS)) + 1):
            wave *= turn
            harmonic = 2 * wave * np.vdot(wave, left) / np.vdot(wave, wave)
            left = left - harmonic.real
            slope -= k * harmonic.imag * (top + rate < k * rate < top + SHARP * rate)
        high = np.real(_analytic(left, fs, top + rate, top + SHARP * rate, rate))
        doubt = np.var(high) / SHARP / PHASE_ERROR**2
        if round_ == ROUNDS - 1 or np.var(slope) <= doubt:
            break
        phase = phase + near(high * slope) / (near(slope**2) + doubt)
    return left


def _filling(rest: Floats, fs: float, band: Band, above: Band) -> Floats:
    """Seeded noise for the hole that the slower rhythm leaves in the spectrum, at the level of the floor beside it.

    A model of the signal would put its trust in that silence, and take a changing amplitude for a coupling.
    """
    from scipy.signal import welch  # Slow to import.

    hz, power = welch(rest, fs, nperseg=min(len(rest), round(8 * fs / band[1])))
    beside = power[(hz >= min((1 + TAPER) * band[1], above[0])) & (hz <= above[1])]
    noise = np.random.default_rng(len(rest)).normal(scale=np.sqrt(np.quantile(beside, 0.2) * fs / 2), size=len(rest))
    return np.real(_analytic(noise, fs, 0, (1 + TAPER / 2) * band[1], TAPER * band[1]))


def _rate(phase: Floats, fs: float) -> float:
    return float(np.ptp(phase)) / len(phase) * fs / (2 * np.pi)


def _analytic(signal: Floats, fs: float, low: float, high: float, taper: float) -> np.ndarray:
    """Of a band, whose filter closes within ``taper`` Hz of either edge. The signal is mirrored at its end."""
    from scipy.fft import ifft, rfft  # Slow to import.

    size = fast_length(2 * len(signal))
    spectrum = np.asarray(rfft(np.pad(signal, (0, size - len(signal)), mode="symmetric")))
    hz = np.arange(len(spectrum)) * fs / size
    gain = np.cos(np.pi / 2 * np.clip(np.maximum(low - hz, hz - high) / taper, 0, 1)) ** 2 * np.where(hz, 2, 1)
    return np.asarray(ifft(spectrum * gain, size))[: len(signal)]


def _refuse_harmonic(phase: Floats, faster: np.ndarray, fs: float, band: Band) -> None:
    """Two lines of one waveform keep step perfectly, and so would pass for the tightest locking."""
    rate = _rate(phase, fs)
    ratios = {Fraction(k, n) for n in range(1, MAX_MULTIPLE + 1) for k in range(n + 1, MAX_HARMONICS // n**2 + n + 2)}
    power, angle = np.abs(faster) ** 2, np.angle(faster)
    for ratio in sorted(ratio for ratio in ratios if band[0] < ratio * rate < band[1]):
        turns = np.exp(1j * (ratio.denominator * angle - ratio.numerator * phase))
        if abs(np.sqrt(power) @ turns) ** 2 > IN_STEP * power.sum() * np.count_nonzero(power):
            raise InputError(
                f"the line at {rate_text(float(ratio) * rate)} keeps step with the rhythm at {rate_text(rate)}, at "
                f"{ratio.numerator}:{ratio.denominator}. Harmonics of one waveform do so, and one channel cannot tell "
                "them from a locked rhythm. Give a band that leaves that line out, or a second channel",
                cause=Cause.HARMONIC,
            )
