"""From the variables of an oscillator and the rough phase of the first to its observer."""

import numpy as np

from ....common.arrays import Floats
from ....common.checks import InputError
from ...rhythm.extract import Rhythm
from ..signals.prepare import PACE_CYCLES, any_near, pace_of, sizes_of, top_rate
from .observer import StateObserver

MAX_VARIABLES = 6
SAMPLES_A_CYCLE, FEWEST_SAMPLES = 40, 6
"""Faster samples are averaged down to the first, which follows a spike. The second is needed to trace a cycle."""
FEWEST_CYCLES = 20
DITHER = 0.01
"""Seeded noise that is added. In noiseless variables, what a linear motion misses would pass for a force."""


def state_observer(states: Floats, rhythm: Rhythm, usable: np.ndarray) -> StateObserver:
    """``states`` has the shape (samples, variables), and the ``rhythm`` is that of the first."""
    from scipy.ndimage import uniform_filter1d  # Slow to import.

    fs, rate, known = rhythm.fs, top_rate(rhythm), np.isfinite(states) & usable[:, None]
    _check(states, known, fs / rate)
    states = np.where(known, states, np.nan)
    levels, units = np.nanmean(states, axis=0), np.nanstd(states, axis=0)
    every = max(int(fs / rate / SAMPLES_A_CYCLE - 1) // 2, 0) * 2 + 1  # An odd number has a middle.
    sums, counts = uniform_filter1d(np.array([np.nan_to_num((states - levels) / units), known], float), every, axis=1)
    y = np.where(counts[::every] > 0.99, sums[::every], np.nan)
    y[any_near(~usable, every)] = np.nan
    y += np.random.default_rng([len(y), round(1e6 * rate / fs)]).normal(scale=DITHER, size=y.shape)
    times, rough = np.arange(len(y)) * every / fs, rhythm.phase[::every]
    pace = pace_of(times, rough, PACE_CYCLES / rate)
    return StateObserver(times, y, rough, pace, fs, float(levels[0]), float(units[0]), sizes_of(rhythm))


def _check(states: Floats, known: np.ndarray, cycle: float) -> None:
    if states.shape[1] > MAX_VARIABLES:
        raise InputError(
            f"it has {states.shape[1]} variables, and the limit is {MAX_VARIABLES}; give its first principal components"
        )
    if cycle < FEWEST_SAMPLES:
        raise InputError(f"it has {cycle:.2g} samples a cycle, and {FEWEST_SAMPLES} are needed to trace the cycle")
    if (cycles := known.all(axis=1).sum() / cycle) < FEWEST_CYCLES:
        raise InputError(
            f"it has {cycles:.0f} cycles in which every variable is known, and {FEWEST_CYCLES} are needed to learn its "
            "isochrons; give one variable alone"
        )
    for number, (values, is_known) in enumerate(zip(states.T, known.T, strict=True), 1):
        if not np.ptp(values[is_known]):
            raise InputError(f"its variable {number} is constant; leave that out")
