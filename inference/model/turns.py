"""How often the terms of a model turn within a window. One that hardly does cannot be told from a change of rate."""

import numpy as np

from ...common.arrays import Floats, Integers

POINTS = 32
"""Of each window, at which the angles are looked at."""


def turns(phases: Floats, waves: Integers, length: int) -> Floats:
    """The range of each wave's angle in each window of unwrapped phases, in turns, shape (windows, waves)."""
    rows = np.arange(len(phases) // length)[:, None] * length + np.linspace(0, length - 1, POINTS).astype(np.intp)
    angles = phases[rows] @ waves.T
    return (np.fmax.reduce(angles, axis=1) - np.fmin.reduce(angles, axis=1)) / (2 * np.pi)


def window_for_turns(
    phases: Floats, fs: float, waves: Integers, shortest: float, needed: float, spared: float = 0.0
) -> float:
    """The window in seconds, from ``shortest`` on, in which the slowest wave mostly makes the ``needed`` turns.

    If it does not even in the whole record, as when the phases are locked, no window would help. It is then the
    shortest. The waves of the slowest share ``spared`` of the pairs do not count.
    """
    waves = waves[np.count_nonzero(waves, axis=1) > 1]
    if not len(waves) or not 0 < round(shortest * fs) <= len(phases):
        return shortest
    pairs = np.unique(waves != 0, axis=0, return_inverse=True)[1].ravel()
    waves, starts = waves[np.argsort(pairs)], np.searchsorted(np.sort(pairs), np.unique(pairs))
    counts = np.geomspace(len(phases) / (shortest * fs), 1, 16).astype(int)
    for window in (shortest, *(len(phases) // count / fs for count in dict.fromkeys(counts.tolist()) if count)):
        by_pair = np.minimum.reduceat(turns(phases, waves, max(round(window * fs), 1)), starts, axis=1)
        slowest = np.quantile(by_pair, spared, axis=1, method="lower")
        least = needed if round(window * fs) < len(phases) else needed / 3
        if window >= shortest and np.isfinite(slowest).any() and np.nanmedian(slowest) >= least:
            return window
    return shortest


def unwrapped(phases: Floats) -> Floats:
    """One phase, or each column on its own, stepping over what is missing."""
    continuous = np.where(np.isfinite(phases), phases, np.nan)
    for column in np.atleast_2d(continuous.T):
        column[np.isfinite(column)] = np.unwrap(column[np.isfinite(column)])
    return continuous


def steps_of(phases: Floats) -> Floats:
    """From each sample to the next, for phases that move by under half a turn."""
    with np.errstate(invalid="ignore"):  # An infinite value is a missing one.
        steps = np.asarray(np.diff(phases, axis=0), float)
        wrapped = np.abs(steps) > np.pi
        steps[wrapped] -= 2 * np.pi * np.rint(steps[wrapped] / (2 * np.pi))
        return steps
