"""From the variables of an oscillator and the rough phase of the first to its observer."""

import numpy as np

from ....common.arrays import Floats
from ....common.checks import InputError
from ...rhythm.extract import Rhythm
from ..signals.prepare import PACE_CYCLES, pace_of, sizes_of, top_rate
from .cycle import phase_diffusion, registered
from .model import NearCycle
from .observer import StateObserver

MAX_VARIABLES = 6
SAMPLES_A_CYCLE, FEWEST_SAMPLES = 40, 6
"""Faster samples are averaged down to the first, which follows a spike. The second is needed to trace a cycle."""
FEWEST_CYCLES = 20
DITHER = 0.01
"""The least noise that is added. In noiseless variables, what a linear motion misses would pass for a force."""
FLAT = 0.03
"""A cycle whose second width is under this share of its first is a line, and has no inside."""
MAX_STRAYING = 0.2
"""Of a variable's standard deviation. Further from its cycle, an oscillator does not move as a linear model says."""


def state_observer(states: Floats, rhythm: Rhythm, usable: np.ndarray) -> StateObserver | None:
    """``states`` has the shape (samples, variables), and the ``rhythm`` is that of the first.

    There is no such observer if they do not keep near one cycle, as in chaos.
    """
    fs, rate, known = rhythm.fs, top_rate(rhythm), np.isfinite(states) & usable[:, None]
    _check(states, known, fs / rate)
    states = np.where(known, states, np.nan)
    levels, units = np.nanmean(states, axis=0), np.nanstd(states, axis=0)
    every = max(int(fs / rate / SAMPLES_A_CYCLE - 1) // 2, 0) * 2 + 1  # An odd number has a middle.
    y, h, rough = _averaged((states - levels) / units, every), every / fs, rhythm.phase[::every]
    times, is_seen = np.arange(len(y)) * h, np.isfinite(y).any(axis=1)
    pace = pace_of(times, rough, PACE_CYCLES / rate)
    diffusion = phase_diffusion(np.where(is_seen, rough, np.nan), pace * h)
    cycle, phase, y = registered(y, rough, pace * h, diffusion)
    widths = np.linalg.svd(cycle.states - cycle.states.mean(axis=0), compute_uv=False)
    if widths[1] < FLAT * widths[0]:
        raise InputError(
            "its variables rise and fall together, or only one of them oscillates, so they tell no more than one "
            "does; give one of them alone"
        )
    off = y - cycle.at(phase)[0]
    bends = np.diff(off, 2, axis=0)
    noise = np.cov(bends[np.isfinite(bends).all(axis=1)].T) / 6
    if (np.nanvar(off, axis=0) - noise.diagonal()).max() > MAX_STRAYING**2:
        return None
    added = _evening_noise(noise, len(y), np.random.default_rng([len(y), round(1e6 * rate / fs)]))
    scatter, guide = np.nanvar(off + added, axis=0), np.where(is_seen, phase, np.nan)
    model = NearCycle(cycle, scatter, int(is_seen.sum()), diffusion / h, float(np.median(pace)), h)
    return StateObserver(times, y + added, guide, pace, model, fs, float(levels[0]), float(units[0]), sizes_of(rhythm))


def _averaged(y: Floats, every: int) -> Floats:
    """Each so many samples about every one that is kept. It is NaN if any of them is."""
    from scipy.ndimage import uniform_filter1d  # Slow to import.

    sums, missing = uniform_filter1d(np.array([np.nan_to_num(y), np.isnan(y)], float), every, axis=1)[:, ::every]
    return np.where(missing < 0.5 / every, sums, np.nan)


def _evening_noise(noise: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Seeded noise that cancels what the variables share of their measurement ``noise``, and holds the `DITHER`.

    The filter takes that noise for independent, and would take a shared part for a motion off the cycle.
    """
    shared = noise - np.diag(noise.diagonal())
    sizes = np.sqrt(noise.diagonal()) + 1e-9
    own = sizes * (np.abs(shared) @ (1 / sizes)) + DITHER**2
    return rng.normal(size=(count, len(noise))) @ np.linalg.cholesky(np.diag(own) - shared).T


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
