"""The rate of a rhythm over time, where it moves too far for one band: from rest to exercise, say."""

import numpy as np

from ...common.arrays import Floats
from .wavelet import best_path

FRAME_CYCLES, SAMPLES_A_CYCLE = (3, 12), 16
STEPS, REACH = 12, 21
"""Of the rate in an octave, and the most of them by which it may move either way."""
ENOUGH = 0.3
"""Of the rhythm's power. A line with more is as good to follow, so that nothing is gained by leaving it."""
ALONE, FADED = 0.7, 0.1
"""Of a frame's highest power, for a line to be alone in it; and of the usual power, to which such a line may fade."""
JUMP_COST = 0.15
HOME = 1.3
"""A rate within this factor of the first has not moved."""


def follow(signal: Floats, rate: float, within: slice, is_fundamental: bool) -> Floats | None:
    """At each sample, from a line at ``rate`` cycles a sample in the stretch ``within``. None if it stays near that."""
    every = max(int(1 / rate / SAMPLES_A_CYCLE), 1)
    thinned = signal[: len(signal) // every * every].reshape(-1, every).mean(axis=1)
    length = round(np.clip(len(signal) * rate / 4, *FRAME_CYCLES) / rate / every)
    if len(thinned) < 2.5 * length:
        return None
    frames = np.lib.stride_tricks.sliding_window_view(thinned, length)[:: length // 4]
    centres = (np.arange(len(frames)) * (length // 4) + length / 2) * every
    steps = np.arange(-REACH - 2 * STEPS, REACH + STEPS)
    rates = rate * every * 2 ** (steps / STEPS)
    place = np.arange(length)
    # Each frame's mean and slope are taken out of the waves, and so out of what they measure.
    waves = np.hanning(length + 2)[1:-1, None] * np.exp(2j * np.pi * np.outer(place, rates))
    waves -= np.polynomial.polynomial.polyval(place, np.polynomial.polynomial.polyfit(place, waves, 1)).T
    power = ((frames @ waves.real) ** 2 + (frames @ waves.imag) ** 2) * (rates < 0.5)
    power[:, rates * length < 1.5] = 0  # A frame cannot tell so slow a wave from its trend.
    near = np.flatnonzero(np.abs(steps) <= REACH)
    # The power beside a line is taken half an octave away, or as far as a frame needs to tell the two apart.
    sides = np.minimum(rates / 2**0.5, rates - 1.9 / length), np.maximum(rates * 2**0.5, rates + 1.9 / length)
    below, above = (np.searchsorted(rates, side[near] * 0.999).clip(0, len(rates) - 1) for side in sides)
    excess = power[:, near] - np.maximum(power[:, below], power[:, above])
    if is_fundamental:  # A harmonic of a slower line is not the rhythm.
        excess -= np.maximum(power[:, near - STEPS], power[:, near - round(STEPS * np.log2(3))]) / 2
    seen, home = (centres >= within.start) & (centres < within.stop), np.abs(steps[near]) <= STEPS * np.log2(HOME)
    usual = float(np.quantile(excess[seen][:, home].max(axis=1), 0.7)) if seen.any() else 0
    if usual <= 0:
        return None
    # Where one line has nearly all of a frame's power, it is the rhythm although it has faded.
    top = excess.max(axis=1, keepdims=True)
    level = np.where(top > ALONE * power.max(axis=1, keepdims=True), top.clip(FADED * usual, usual), usual)
    gain = np.log(np.clip(excess / (ENOUGH * level), 0.05, 1)) + 0.02 * np.minimum(excess / level, 1).clip(0)
    anchor = np.flatnonzero(seen)[np.abs(excess[seen, REACH] - usual).argmin()]
    gain[anchor, ~home] = -1e6
    path = best_path(gain, JUMP_COST)
    clear = excess[np.arange(len(path)), path] > ENOUGH * level[:, 0]
    away = clear & ~home[path] & (excess[:, home].max(axis=1) < 2 * excess[np.arange(len(path)), path])
    # Noise has a line here and there, but none that lasts.
    lasting = away[2:] & away[:-2] & (np.abs(path[2:] - path[:-2]) <= 2)
    if lasting.sum() < max(0.08 * len(path), 2) or clear.mean() < 0.5:
        return None
    return np.interp(np.arange(len(signal)), centres[clear], rate * 2 ** (steps[near][path[clear]] / STEPS))
