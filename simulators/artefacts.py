"""What spoils a real recording, beside its noise. Sizes are for a waveform whose peak is about 1."""

from collections.abc import Callable
from typing import Literal

import numpy as np

from ..common.arrays import Floats

Artefact = Literal[
    "any",
    "trend",
    "swell",
    "ripple",
    "burst",
    "pops",
    "step",
    "gaps",
    "clipping",
    "fading",
    "ectopic",
    "bouts",
    "sighs",
    "washout",
]
Rng = np.random.Generator


def spoiled(signal: Floats, phase: Floats, name: Artefact, rng: Rng) -> Floats:
    """``any`` draws one of the `SPOILERS`, or none."""
    if name == "any":
        spoil = [*SPOILERS.values(), None][rng.integers(len(SPOILERS) + 1)]
        return spoil(signal, phase, rng) if spoil else signal
    return (SPOILERS | OF_LIVING_TISSUE)[name](signal, phase, rng)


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


def bouts(signal: Floats, phase: Floats, rng: Rng) -> Floats:
    """Smooth noise comes in bouts of a few cycles, as that of a belt does, and the height and the baseline wander."""
    noise = 0.12 * _smooth(phase, 0.07, rng) * np.exp(0.9 * _smooth(phase, 1, rng))
    return signal * (1 + 0.15 * _smooth(phase, 0.6, rng)) + noise + 0.3 * _smooth(phase, 1.5, rng)


def sighs(signal: Floats, phase: Floats, rng: Rng) -> Floats:
    """Each cycle has its own depth, one in 20 is two to three times deeper, and the noise comes in mild bouts."""
    cycle = np.round(phase / (2 * np.pi)).astype(np.intp)
    count = np.ptp(cycle) + 1
    depths = np.where(rng.uniform(size=count) < 0.05, rng.uniform(2, 3, count), rng.lognormal(0, 0.2, count))
    noise = 0.04 * _smooth(phase, 0.05, rng) * np.exp(0.7 * _smooth(phase, 1, rng))
    return (signal + 1) * depths[cycle - cycle.min()] - 1 + noise


def washout(signal: Floats, phase: Floats, rng: Rng) -> Floats:
    """The rhythm fades, all but vanishes from about a fifth to half of the record, restarts, and fades again."""
    place, (drug, wash) = _place(signal), np.array([0.2, 0.5]) + rng.uniform(-0.03, 0.03)
    height = np.where(place < drug, np.exp(-3 * place), np.where(place < wash, 0.06, 0.8 * np.exp(2 * (wash - place))))
    return (signal + 1) * height


def _smooth(phase: Floats, cycles: float, rng: Rng) -> Floats:
    """Noise of size 1, through a Gaussian filter that is so many cycles wide."""
    rates = np.fft.rfftfreq(len(phase)) * len(phase) / _cycles(phase)
    noise = np.fft.irfft(
        np.fft.rfft(rng.normal(size=len(phase))) * np.exp(-2 * (np.pi * rates * cycles) ** 2), len(phase)
    )
    return (noise - noise.mean()) / (noise.std() + 1e-300)


def _place(signal: Floats) -> Floats:
    return np.linspace(0, 1, len(signal))


def _cycles(phase: Floats) -> float:
    return float(np.ptp(phase) / (2 * np.pi))


SPOILERS: dict[str, Callable[[Floats, Floats, Rng], Floats]] = {
    spoil.__name__: spoil for spoil in (trend, swell, ripple, burst, pops, step, gaps, clipping, fading, ectopic)
}
OF_LIVING_TISSUE: dict[str, Callable[[Floats, Floats, Rng], Floats]] = {
    spoil.__name__: spoil for spoil in (bouts, sighs, washout)
}
