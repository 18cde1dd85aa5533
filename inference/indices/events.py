"""Two pictures of locking that are lists of events: phase slips and the synchrogram."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...common.arrays import Floats
from ...common.checks import named_phases, positive
from ..model.ratios import RatioChoice, Resonance, resonances
from ..rhythm.gaps import runs
from .slips import slips


def phase_slips(phases: ArrayLike | pd.DataFrame, fs: float, *, ratios: RatioChoice = "1:1") -> pd.DataFrame:
    """Each whole turn of n·φ_a − m·φ_b. The arguments are as in `infer`.

    Returns
    -------
    DataFrame
        Columns: time (s), a, b, ratio, turns (+1 or −1). Counting starts anew after a gap.

    Examples
    --------
    >>> import numpy as np
    >>> from phasebench.inference import phase_slips
    >>> time = np.arange(1000) / 10
    >>> slipping = time + np.pi * np.tanh(time - 40) + 0.2 * np.sin(time)
    >>> phase_slips(np.column_stack([slipping, time]), fs=10).turns.tolist()
    [1]
    """
    rows = []
    for key, at, start, pair in _stretches(phases, fs, ratios):
        where, turns = slips(at.n * pair[0] - at.m * pair[1])
        rows += [(time, *key, turn) for time, turn in zip((start + where) / fs, turns.tolist(), strict=True)]
    return pd.DataFrame(rows, columns=["time", "a", "b", "ratio", "turns"])


def synchrogram(phases: ArrayLike | pd.DataFrame, fs: float, *, ratios: RatioChoice = "1:1") -> pd.DataFrame:
    """The slower phase each time the faster one completes a cycle. The arguments are as in `infer`.

    Returns
    -------
    DataFrame
        Columns: time (s), a, b, ratio, cycles. ``cycles`` is the slower phase in turns, modulo the smaller number
        of the ratio. Locking at 2:9 shows as nine level lines between 0 and 2.

    Examples
    --------
    >>> import numpy as np
    >>> from phasebench.inference import synchrogram
    >>> slow = np.arange(2000) / 50 + 0.3
    >>> synchrogram(np.column_stack([4 * slow + 1, slow]), fs=50, ratios="1:4").cycles.round(2).nunique()
    4
    """
    rows = []
    for key, at, start, pair in _stretches(phases, fs, ratios):
        fast, slow = pair if at.n <= at.m else pair[::-1]
        reached = np.maximum.accumulate(fast if fast[-1] >= fast[0] else -fast)
        levels = 2 * np.pi * np.arange(np.floor(reached[0] / (2 * np.pi)) + 1, reached[-1] / (2 * np.pi))
        where = np.interp(levels, reached, np.arange(len(fast)))
        cycles = np.interp(where, np.arange(len(slow)), slow) / (2 * np.pi) % min(at.n, at.m)
        rows += [(time, *key, value) for time, value in zip((start + where) / fs, cycles, strict=True)]
    return pd.DataFrame(rows, columns=["time", "a", "b", "ratio", "cycles"])


def _stretches(
    phases: ArrayLike | pd.DataFrame, fs: float, ratios: RatioChoice
) -> Iterator[tuple[tuple[str, str, str], Resonance, int, Floats]]:
    """Each pair's unwrapped phases between gaps, with the sample at which they start."""
    values, names = named_phases(phases)
    positive("fs", fs)
    for at in resonances(ratios, names):
        pair = values[:, [at.a, at.b]]
        for start, stop in runs(np.asarray(np.isfinite(pair).all(axis=1))):
            yield (names[at.a], names[at.b], at.ratio), at, start, np.unwrap(pair[start:stop].T)
