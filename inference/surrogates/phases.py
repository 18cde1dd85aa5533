"""Surrogates of a phase. Each keeps the phase's own statistics and breaks its timing against any other."""

from collections.abc import Callable

import numpy as np

from ...common.arrays import Floats
from ..model.compiled import kernel
from .diffusion import cycle_samples, jitter, own_diffusion

Draw = Callable[[np.random.Generator], Floats]
"""It gives another surrogate at each call."""


def cycle_permutation(phase: Floats) -> Draw:
    """Shuffle the whole cycles of an unwrapped phase. The part cycles at both ends stay.

    It changes little when the cycles are all alike, as in paced breathing, and a test then has no power.
    """
    way = 1.0 if phase[-1] >= phase[0] else -1.0
    starts = _cycle_starts(way * _steadied(phase))
    if len(starts) < 3:
        return lambda rng: phase.copy()
    return lambda rng: _reordered(phase, starts, way * 2 * np.pi, rng.permutation(len(starts) - 1))


def _steadied(phase: Floats) -> Floats:
    """The phase by which cycles are cut. Shuffling would turn the measurement noise at each cut into diffusion.

    A mean over w samples leaves a variance of 2σ²/w a cycle from noise, and takes D·w/3 of the real diffusion away.
    The width is that at which the two cancel.
    """
    if not (noise := jitter(phase)):
        return phase
    width = min(np.sqrt(6 * noise / (own_diffusion(phase) + 1e-300)), 2 * cycle_samples(phase), len(phase) / 4)
    half = int(width / 2)
    sums = np.cumsum(np.pad(phase - phase[0], (half + 1, half), mode="reflect", reflect_type="odd"))
    return phase[0] + (sums[2 * half + 1 :] - sums[: len(phase)]) / (2 * half + 1)


def time_shift(phase: Floats) -> Draw:
    """Start an unwrapped phase between 10% and 90% of the way through, and join its end to its start."""
    count, twice = len(phase), np.append(phase, phase[1:] + (phase[-1] - phase[0]))
    cuts = count // 10 + 1, max(count * 9 // 10, count // 10 + 2)
    return lambda rng: twice[rng.integers(*cuts) % count :][:count].copy()


@kernel
def _cycle_starts(phase: Floats) -> Floats:
    """When the phase first passes each multiple of 2π.

    The times fall between samples. Rounding them would add jitter that the shuffle turns into diffusion.
    """
    starts, count = np.empty(len(phase)), 0
    level = 2 * np.pi * (np.floor(phase[0] / (2 * np.pi)) + 1)
    for t in range(1, len(phase)):
        if phase[t] >= level:
            starts[count] = t - min((phase[t] - level) / abs(phase[t] - phase[t - 1]), 1.0)
            count += 1
            level += 2 * np.pi
    return starts[:count]


@kernel
def _reordered(phase: Floats, starts: Floats, turn: float, order: np.ndarray) -> Floats:
    shuffled, clock = phase.copy(), starts[0]
    for slot in range(len(order)):
        cycle = order[slot]
        end = clock + starts[cycle + 1] - starts[cycle]
        first, source = int(np.ceil(clock)), starts[cycle] + (np.ceil(clock) - clock)
        nearest = int(source + 0.5)  # Interpolating would smooth the noise.
        shift = turn * ((source - nearest) / max(end - clock, 1.0) + slot - cycle)
        placed, taken = shuffled[first : int(np.ceil(end))], phase[nearest:]
        for t in range(len(placed)):
            placed[t] = taken[t] + shift
        clock = end
    return shuffled
