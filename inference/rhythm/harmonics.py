"""Whether a line in a signal's spectrum is a harmonic of a weaker one."""

import numpy as np

from ...common.arrays import Floats
from .lines import FEWEST_CYCLES, TREND_DEGREE, without_trend

WEAK_BASE = 0.08
"""Of a line's power, for one at a half or a third of its rate to be its fundamental. A weaker one may be a driver."""
STRONG_BASE = 0.4
"""With this much, it needs no second harmonic beside a third, which a wave with two like halves lacks."""
IN_STEP = 0.5
"""The least phase coherence between a fundamental and a stronger harmonic."""
UNLIKE, BETTER = 0.4, 0.35
"""Cycles differ if their squared difference is this share of the variance, and agree at this share of that."""
MOST_CYCLES, POINTS = 1200, 12
"""Of the line that are looked at, and in each of them."""


def harmonic_number(signal: Floats, rate: float | Floats) -> int:
    """Of the line at ``rate`` cycles a sample, which may be given at each sample. It is 1 for a fundamental."""
    cycles = np.cumsum(np.broadcast_to(rate, len(signal)))
    part = np.abs(cycles - cycles[-1] / 2) < MOST_CYCLES / 2
    wave = _evened(without_trend(signal[part], TREND_DEGREE), cycles[part])
    if len(wave) < 2 * FEWEST_CYCLES * POINTS:
        return 1
    # The line's own phase takes out what its rate does beside the course that was given.
    wave = _evened(wave, np.maximum.accumulate(np.unwrap(np.angle(_around(wave, [1], 0.14)[0]))) / (2 * np.pi))
    return next((k for k in (3, 2) if len(wave) >= k * FEWEST_CYCLES * POINTS and _has_base(wave, k)), 1)


def _evened(signal: Floats, cycles: Floats) -> Floats:
    """Its means over equal parts of a cycle."""
    edges = np.interp(np.arange(cycles[0], cycles[-1], 1 / POINTS), cycles, np.arange(len(signal)))
    return np.diff(np.interp(edges, np.arange(len(signal)), np.cumsum(signal))) / np.maximum(np.diff(edges), 1e-9)


def _around(wave: Floats, rates: list[float], width: float) -> np.ndarray:
    """The analytic signal in a narrow band at each of these multiples of the line's rate."""
    size = 2 ** int(np.ceil(np.log2(len(wave) + 8 * POINTS)))
    gains = np.exp(-(((np.fft.fftfreq(size) * POINTS - np.array(rates)[:, None]) / width) ** 2) / 2)
    return np.fft.ifft(np.fft.fft(wave, size) * gains)[:, : len(wave)]


def _has_base(wave: Floats, k: int) -> bool:
    """Whether there is a line at a k-th of the rate, and at every multiple of that, in step with it."""
    bands = _around(wave, [0.55 / k, 1 / k, 2 / k, 1], 0.17 / k)
    below, first, second, strongest = np.median(np.abs(bands) ** 2, axis=1)
    # A burst of noise counts for no more than its length.
    product = np.exp(1j * (k * np.angle(bands[1]) - np.angle(bands[3]))) * np.minimum(
        np.abs(bands[3]), np.sqrt(strongest)
    )
    chance = 2 / np.sqrt(len(wave) / POINTS / k)
    in_step = abs(product.sum()) > max(IN_STEP, min(chance, 0.8)) * np.abs(product).sum()
    return bool(
        in_step and (min(first, second) > WEAK_BASE * strongest or first > STRONG_BASE * strongest) and first > below
    )


def repeats_after(signal: Floats, phase: Floats, known: np.ndarray) -> int:
    """The number of the phase's cycles after which the signal repeats far better than after one; or else 1."""
    cycles = np.maximum.accumulate(phase) / (2 * np.pi)
    wave = _evened(without_trend(signal, TREND_DEGREE), cycles)
    if len(wave) < 4 * POINTS:
        return 1
    powers = np.median(np.abs(_around(wave, [1, 1 / 2, 1 / 3], 0.07)) ** 2, axis=1)
    possible = [k for k in (2, 3) if len(wave) >= 4 * k * POINTS and powers[k - 1] > WEAK_BASE * powers[0]]
    wave[_evened(1.0 * known, cycles) < 0.99] = np.nan
    changes = [(wave[k * POINTS :] - wave[: -k * POINTS]) ** 2 for k in (1, 2, 3)]
    after_one, *more = (
        np.nanquantile(change, 0.7) if np.isfinite(change).sum() > POINTS else np.inf for change in changes
    )
    if not UNLIKE * np.nanvar(wave) < after_one < np.inf:
        return 1
    return next((k for k, change in enumerate(more, 2) if k in possible and change < BETTER * after_one), 1)
