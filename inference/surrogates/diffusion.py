"""How an unwrapped phase strays from its mean rate. Time is counted in samples."""

import numpy as np

from ...common.arrays import Floats

WANDERS, LEAST_STRAY = 2.0, 0.05
"""A rate wanders if its phase has so many times the variance that diffusion explains, and strays so many radians."""


def cycle_samples(phase: Floats) -> float:
    return float(2 * np.pi * (len(phase) - 1) / max(abs(phase[-1] - phase[0]), 1e-9))


def spread(phase: Floats, lag: int) -> float:
    """The variance of the change over ``lag`` samples."""
    change = phase[lag:] - phase[:-lag] - (phase[-1] - phase[0]) * lag / (len(phase) - 1)
    return float(np.mean(change**2)) / (1 - lag / len(phase))


def own_diffusion(phase: Floats) -> float:
    """From one cycle to two, so that neither measurement noise nor an uneven pace within the cycle counts."""
    cycle = max(round(cycle_samples(phase)), 1)
    return max(spread(phase, 2 * cycle) - spread(phase, cycle), 0) / cycle if 4 * cycle < len(phase) else 0.0


def jitter(phase: Floats) -> float:
    """The variance of white measurement noise, if there clearly is any. Second differences tell it from diffusion."""
    bends = np.diff(phase[:4096], 2)
    if len(bends) < 30:
        return 0.0
    variance = bends @ bends / len(bends)
    estimate = -(variance + 2 * (bends[1:] @ bends[:-1]) / (len(bends) - 1)) / 2
    return float(estimate) if estimate > 2 * variance / np.sqrt(len(bends)) else 0.0


def wanders(phase: Floats) -> bool:
    """Whether the rate itself changes slowly, judged over a quarter of the stretch."""
    lag = len(phase) // 4
    cycle = max(round(cycle_samples(phase)), 1)
    if lag < 4 * cycle:
        return False
    return spread(phase, lag) - spread(phase, cycle) > max(WANDERS * own_diffusion(phase) * lag, LEAST_STRAY**2)
