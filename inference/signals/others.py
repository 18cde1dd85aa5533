"""The rhythms of a signal beside its main one."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..units import band_text, rate_text
from .band import ABOVE, BELOW, Band, Main, rounded

RIVAL, NAMED = 0.5, 0.02
"""Another rhythm leaves the choice in doubt at this share of the main one's size, and is named at this."""


@dataclass(frozen=True)
class Other:
    """Its rate and a band for it in Hz, and its size over that of the main one."""

    rate: float
    band: Band
    size: float


def other_rhythms(main: Main, ridge: Floats, fs: float, has_gaps: bool) -> list[Other]:
    """Lines that are no harmonics or side lines of each other or of the main one, whose rates are the ``ridge``."""
    (slowest, fastest), found, k = np.quantile(ridge, [0.02, 0.98]), [], np.arange(1, 60)
    for line in sorted(main.lines, key=lambda line: -line.power):
        rate, size, spread = line.rate, line.size / main.size, max(line.half, 0.04 * line.rate)
        near = 1.45 if has_gaps or size < 0.2 or line.half > 0.05 * rate else 1.15
        if size < NAMED or min(main.rate / near, slowest / 1.05) < rate < max(main.rate * near, fastest * 1.05):
            continue
        # The spectrum above a train's rate is its own, but for a line too large to come from its spikes.
        is_multiple = ((k * slowest - spread < rate) & (rate < k * fastest + spread)).any()
        if rate > slowest and (size < RIVAL / 2 if main.train else is_multiple):
            continue
        beside = np.abs(rate - np.arange(4)[:, None] * main.rate)
        if any((np.abs(beside - k[:3] * other.rate) < spread).any() for other in found):
            continue
        low, high = BELOW * rate, min(ABOVE * rate, 0.48 * fs)
        band = (
            (low, min(high, np.sqrt(rate * slowest))) if rate < slowest else (max(low, np.sqrt(rate * fastest)), high)
        )
        found.append(Other(rate, rounded(*band), size))
    return found[:3]


def rival_doubts(main: Main, others: list[Other]) -> list[str]:
    return [
        f"The rhythm at {rate_text(main.rate)} was taken, but there is another of like size at "
        f"{rate_text(other.rate)}. To take that one, give a band of {band_text(other.band)}."
        for other in others
        if other.size > RIVAL
    ]
