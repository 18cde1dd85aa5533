"""What spoils a real recording, beside its noise. Sizes are for a waveform whose peak is about 1."""

from collections.abc import Callable
from typing import Literal

import numpy as np

from ..common.arrays import Floats

Artefact = Literal["any", "trend", "swell", "ripple", "burst", "pops", "step", "gaps", "clipping", "fading", "ectopic"]
Rng = np.random.Generator


def spoiled(signal: Floats, phase: Floats, name: Artefact, rng: Rng) -> Floats:
    """``any`` draws one of them, or none."""
    if name == "any":
        spoil = [*SPOILERS.values(), None][rng.integers(len(SPOILERS) + 1)]
        return spoil(signal, phase, rng) if spoil else signal
    return SPOILERS[name](signal, phase, rng)


def trend(signal: Floats, phase: Floats, rng: Rng) -> Floats:
    """The baseline rises and falls once, by 3 to 10 times the waveform's peak."""
    return signal + rng.uniform(3, 10) * np.exp(-(((_place(signal) - rng.uniform(0.4, 1)) / 0.4) ** 2))


def swell(signal: Floats, phase: Floats, rng: Rng) -> Floats:
    """A rhythm 3 to 6 times slower moves the baseline and the height by 10 to 30%, as breathing does a pulse."""
    wave = np.cos(np.ptp(phase) * _place(signal) / rng.uniform(3, 6) + rng.uniform(0, 7))
    return signal * (1 + rng.uniform(0.1, 0.3) * wave) + rng.uniform(0.1, 0.3) * wave


def ripple(signal: Floats, phase: Floats, rng: Rng) -> Floats:
    """A tone of 3 to 20% is 4 to 15 times faster, as is the heart in a breathing belt, or the mains."""
    return signal + rng.uniform(0.03, 0.2) * np.cos(np.ptp(phase) * _place(signal) * rng.uniform(4, 15))


def burst(signal: Floats, phase: Floats, rng: Rng) -> Floats:
    """A tenth of the record holds movement, which is 1 to 3 times the waveform's peak and as fast as it."""
    knots = rng.normal(scale=rng.uniform(1, 3), size=round(3 * _cycles(phase)) + 2)
    movement = np.interp(_place(signal), np.linspace(0, 1, len(knots)), knots)
    return signal + movement * (np.abs(_place(signal) - rng.uniform(0.05, 0.95)) < 0.05)


def pops(signal: Floats, phase: Floats, rng: Rng) -> Floats:
    """Single samples are far off, once in 20 cycles."""
    popped = signal.copy()
    places = rng.integers(len(signal), size=round(_cycles(phase) / 20) + 1)
    popped[places] += rng.normal(scale=8, size=len(places))
    return popped


def step(signal: Floats, phase: Floats, rng: Rng) -> Floats:
    """The baseline jumps once, by 1 to 4 times the waveform's peak."""
    return signal + rng.uniform(1, 4) * (_place(signal) > rng.uniform(0.1, 0.9))


def gaps(signal: Floats, phase: Floats, rng: Rng) -> Floats:
    """A fifth of the samples are missing, in one stretch for every 30 cycles."""
    return np.where((_place(signal) * (round(_cycles(phase) / 30) or 1) + rng.uniform()) % 1 < 0.2, np.nan, signal)


def clipping(signal: Floats, phase: Floats, rng: Rng) -> Floats:
    """The highest twentieth of the samples is cut off."""
    return np.minimum(signal, np.quantile(signal, 0.95))


def fading(signal: Floats, phase: Floats, rng: Rng) -> Floats:
    """The height falls to a third over the record."""
    return signal * 3.0 ** -_place(signal)


def ectopic(signal: Floats, phase: Floats, rng: Rng) -> Floats:
    """One cycle in 20 is an early, wide wave of the other sign."""
    cycle = np.round(phase / (2 * np.pi)).astype(np.intp)
    odd = (rng.uniform(size=np.ptp(cycle) + 1) < 0.05)[cycle - cycle.min()]
    return np.where(odd, -np.exp((np.cos(phase + 1.2) - 1) / 0.1) + 0.5 * np.exp((np.cos(phase - 1) - 1) / 0.3), signal)


def _place(signal: Floats) -> Floats:
    return np.linspace(0, 1, len(signal))


def _cycles(phase: Floats) -> float:
    return float(np.ptp(phase) / (2 * np.pi))


SPOILERS: dict[str, Callable[[Floats, Floats, Rng], Floats]] = {
    spoil.__name__: spoil for spoil in (trend, swell, ripple, burst, pops, step, gaps, clipping, fading, ectopic)
}
