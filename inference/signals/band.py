"""A band for a signal's main rhythm, from its spectrum."""

import numpy as np

from ..arrays import Floats
from ..checks import InputError

POINTS_AN_OCTAVE = 48
MIN_CYCLES = 20
STANDS_OUT = 3.0
"""A line has this many times the power of the spectrum around it."""
MIN_SHARE = 0.01
"""Of the strongest line's power, for a line at a fraction of its frequency to count as its fundamental."""
WEAK_BASE = 0.1
BELOW, ABOVE = 0.55, 1.65
FEWEST_CYCLES, DOMINANT = 5, 0.5
"""A rhythm of too few cycles to stand out as a line, or too broad, is taken if it holds this share of all the power."""
WALK_CYCLES, ABOVE_A_WALK = 10, 12
"""With fewer cycles, such a rhythm must stand so many times above a random walk's spectrum."""
RIPPLE = 0.02
"""A line with less than this share of such a rhythm's power gives way to it."""
IN_STEP = 0.35
"""The least phase coherence between a fundamental and a stronger harmonic."""


def propose_band(signal: Floats, fs: float) -> tuple[float, float]:
    """Around the fundamental of the family of harmonics with the most power."""
    rate, power = _strongest_family(signal, fs)
    if rate is None or power < DOMINANT * signal.var():
        broad, own = _dominant(signal, fs)
        is_harmonic = broad and rate and any(abs(rate / broad / k - 1) < 0.04 for k in (2, 3))
        if broad and (
            rate is None or (broad * len(signal) / fs < 1.5 * MIN_CYCLES and (is_harmonic or power < RIPPLE * own))
        ):
            rate = broad
    if rate is None:
        short = ", or the signal is too short to show it" if len(signal) < 10 * MIN_CYCLES else ""
        raise InputError(f"no rhythm stands out in the spectrum{short}; give a band")
    return float(f"{BELOW * rate:.3g}"), float(f"{min(ABOVE * rate, 0.48 * fs):.3g}")


def _strongest_family(signal: Floats, fs: float) -> tuple[float | None, float]:
    """Its fundamental in Hz and its power, if any line stands out."""
    frequencies, power, excess = _lines(signal, fs)

    def line(frequency: float) -> float:
        return float(excess[np.abs(np.log(frequencies / frequency)) < 0.04].max(initial=0))

    def is_base(base: float) -> bool:
        # A weak line at a fraction of the frequency may be another oscillator, or a sideband of a coupling to one.
        strongest = max(range(1, 11), key=lambda k: line(k * base))
        if strongest == 1:
            return True
        is_weak = line(base) < WEAK_BASE * line(strongest * base) and (strongest + 2) * base < 0.4 * fs
        # Only a train of spikes has so weak a fundamental, and its harmonics go on above the strongest.
        if is_weak and min(line((strongest + k) * base) for k in (1, 2)) < MIN_SHARE * line(strongest * base):
            return False
        return _coherence(signal, fs, base, strongest) > IN_STEP

    def fundamental(peak: float) -> float:
        # An ECG's second or third harmonic is often its strongest. Every harmonic below must then be there too.
        complete = [k for k in range(2, 11) if all(line(peak * j / k) >= MIN_SHARE * line(peak) for j in range(1, k))]
        return peak / next((k for k in reversed(complete) if is_base(peak / k)), 1)

    def family(base: float) -> float:
        return sum(line(base * j) for j in range(1, 9 if line(2 * base) and is_base(base) else 2))

    tops = np.flatnonzero((excess[1:-1] > excess[:-2]) & (excess[1:-1] >= excess[2:])) + 1
    if not len(tops) or excess.max() < 1e-6 * power.max():
        return None, 0.0
    rate = max((fundamental(float(frequencies[top])) for top in tops[np.argsort(-excess[tops])[:5]]), key=family)
    return rate, family(rate)


def _coherence(signal: Floats, fs: float, base: float, harmonic: int) -> float:
    """Between the phases of the lines at ``base`` Hz and at a multiple, over some hundreds of cycles in the middle."""
    reach = round(300 * fs / base)
    part = signal[max(len(signal) // 2 - reach, 0) : len(signal) // 2 + reach]
    spectrum, ratios = np.fft.fft(part - part.mean()), np.fft.fftfreq(len(part), 1 / fs) / base
    first, second = (np.fft.ifft(spectrum * np.exp(-(((ratios - k) / 0.2) ** 2) / 2)) for k in (1, harmonic))
    product = np.abs(first) * np.exp(1j * harmonic * np.angle(first)) * second.conj()
    return float(abs(product.sum()) / (np.abs(product).sum() + 1e-300))


def _dominant(signal: Floats, fs: float) -> tuple[float | None, float]:
    """The rate in Hz about which lies most of the power of the signal, and that power."""
    from scipy.signal import periodogram  # Slow to import.

    linear, density = periodogram(signal, fs, ("tukey", 0.3), detrend="linear")  # pyright: ignore[reportArgumentType]
    lowest, power = (FEWEST_CYCLES - 0.5) * fs / len(signal), density * fs / len(signal)
    if lowest >= 0.3 * fs:
        return None, 0.0
    centres = lowest * 2 ** np.arange(0, np.log2(0.3 * fs / lowest), 1 / POINTS_AN_OCTAVE)
    narrow, wide = (
        np.diff(np.interp(np.outer(centres, [1 / reach, reach]), linear + linear[1] / 2, np.cumsum(power)))[:, 0]
        for reach in (4 / 3, 1.8)
    )
    best = narrow.argmax()
    near = np.abs(np.log((linear + 1e-300) / centres[best])) < np.log(4 / 3)
    # White noise has as much in a wide band near the top of the spectrum.
    if not (wide if centres[best] < 0.12 * fs else narrow)[best] > DOMINANT * power.sum() or not near.any():
        return None, 0.0
    rate, flat = float(np.average(linear[near], weights=power[near])), power * linear**2
    # A random walk can have most of its power in a few slow waves too, but its increments have a flat spectrum.
    above = np.median(flat[(linear > 1.4 * rate) & (linear < 4 * rate)])
    if rate * len(signal) / fs < WALK_CYCLES and flat[near].mean() < ABOVE_A_WALK * above:
        return None, 0.0
    return rate, float(narrow[best])


def narrowed(band: tuple[float, float], ridge: Floats) -> tuple[float, float]:
    """The band, with its upper edge kept clear of the second harmonic of the slowest stretches."""
    slow, fast = np.quantile(ridge, [0.05, 0.95])
    return band[0], float(f"{min(band[1], max(1.5 * slow, 1.2 * fast)):.3g}")


def _lines(signal: Floats, fs: float) -> tuple[Floats, Floats, Floats]:
    """Frequencies in even ratios, the power within 3% of each, and by how much that stands out."""
    from scipy.ndimage import percentile_filter
    from scipy.signal import welch  # Slow to import.

    length = min(len(signal) // 2, 2**19)
    linear, density = welch(signal, fs, nperseg=length, detrend="linear")
    lowest = max(MIN_CYCLES * fs / len(signal), 8 * fs / length)
    frequencies = lowest * 2 ** np.arange(-0.5, np.log2(0.4 * fs / lowest), 1 / POINTS_AN_OCTAVE)
    if len(frequencies) < POINTS_AN_OCTAVE:
        return np.ones(1), np.zeros(1), np.zeros(1)
    half = np.maximum(0.03 * frequencies, 1.5 * fs / length)
    total = np.cumsum(density) * fs / length
    power = np.interp(frequencies + half, linear, total) - np.interp(frequencies - half, linear, total)
    # A line stands out from the octave on either side. The shoulder of a drifting baseline does on one side only.
    sides = [
        percentile_filter(power / half, 30, POINTS_AN_OCTAVE + 1, mode="nearest", origin=way * POINTS_AN_OCTAVE // 2)
        for way in (-1, 1)
    ]
    around = np.max(sides, axis=0) * half
    # Few periodogram values stand behind the lowest frequencies, so chance peaks there are higher.
    chance = 1 + 6 / np.sqrt(half * len(signal) / fs)
    return (
        frequencies,
        power,
        np.where((power > STANDS_OUT * chance * around) & (frequencies >= lowest), power - around, 0),
    )
