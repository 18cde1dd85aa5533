"""The rhythms of a signal beside its main one."""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats
from ...common.messages import Message, a_band
from ...common.units import rate_text
from .band import ABOVE, BELOW, Band, Main, rounded
from .lines import Line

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
    (slowest, fastest), others = np.quantile(ridge, [0.02, 0.98]), []
    for line in sorted(main.lines, key=lambda line: -line.power):
        rate, size, spread = line.rate, line.size / main.size, max(line.half, 0.04 * line.rate)
        near = 1.45 if has_gaps or size < 0.2 or line.half > 0.05 * rate else 1.15
        if size < NAMED or min(main.rate / near, slowest / 1.05) < rate < max(main.rate * near, fastest * 1.05):
            continue
        # The spectrum above a train's rate is its own, but for a line too large to come from its spikes.
        if rate > slowest and (size < RIVAL / 2 if main.train else _is_harmonic(line, main, slowest, fastest)):
            continue
        beside = np.abs(rate - np.arange(4)[:, None] * main.rate)
        if any(
            (np.abs(beside - np.arange(1, 4) * other.rate) < max(spread, 0.15 * other.rate)).any() for other in others
        ):
            continue
        low, high = BELOW * rate, min(ABOVE * rate, 0.48 * fs)
        band = (
            (low, min(high, np.sqrt(rate * slowest))) if rate < slowest else (max(low, np.sqrt(rate * fastest)), high)
        )
        others.append(Other(rate, rounded(*band), size))
    return others[:3]


def _is_harmonic(line: Line, main: Main, slowest: float, fastest: float) -> bool:
    """Or a small side line of one. A high harmonic has others of its series at about half its rate."""
    k, spread = np.arange(1, 100), max(line.half, 0.04 * line.rate) + 0.25 * main.rate * (line.size < 0.25 * main.size)
    if not ((k * slowest - spread < line.rate) & (line.rate < k * fastest + spread)).any():
        return False
    below = [other.size for other in main.lines if 0.38 < other.rate / line.rate < 0.75]
    return line.rate < 3.3 * fastest or max(below, default=0) > line.size / 2


def rival_doubts(main: Main, others: list[Other]) -> list[str]:
    return [
        Message(
            f"The rhythm at {rate_text(main.rate)} was taken, but there is another of like size at "
            f"{rate_text(other.rate)}. To take that one, give ",
            a_band(other.band),
            ".",
        )
        for other in others
        if other.size > RIVAL
    ]
