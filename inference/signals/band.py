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
BELOW, ABOVE = 0.55, 1.65


def propose_band(signal: Floats, fs: float) -> tuple[float, float]:
    """Around the fundamental of the family of harmonics with the most power."""
    frequencies, power, excess = _lines(signal, fs)

    def line(frequency: float) -> float:
        return float(excess[np.abs(np.log(frequencies / frequency)) < 0.04].max(initial=0))

    def fundamental(peak: float) -> float:
        # An ECG's second or third harmonic is often its strongest. Every harmonic below must then be there too.
        complete = [k for k in range(1, 11) if all(line(peak * j / k) >= MIN_SHARE * line(peak) for j in range(1, k))]
        return peak / max(complete)

    tops = np.flatnonzero((excess[1:-1] > excess[:-2]) & (excess[1:-1] >= excess[2:])) + 1
    if not len(tops) or excess.max() < 1e-6 * power.max():
        raise InputError("no rhythm stands out in the spectrum; give a band")
    found = [fundamental(float(frequencies[top])) for top in tops[np.argsort(-excess[tops])[:5]]]
    rate = max(
        found, key=lambda base: sum(line(base * j) for j in range(1, 9) if line(base * j) and (j < 3 or line(base * 2)))
    )
    return float(f"{BELOW * rate:.3g}"), float(f"{min(ABOVE * rate, 0.48 * fs):.3g}")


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
        raise InputError("the signal is too short to find its rhythm; give a band")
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
