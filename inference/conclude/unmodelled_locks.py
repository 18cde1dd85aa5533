"""Pairs that keep step at a ratio for which the basis has no term.

The fit then sees two steady rates, and takes each for a natural frequency, with a narrow interval. No flag of a
window can show that, since the terms that the model does have are all well determined.
"""

import itertools

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...common.arrays import Floats
from ..model.ratios import Resonance, nearest_ratio
from .estimates import Estimates

MOST_OSCILLATORS = 6
"""Among more, some pair is likely to be at a ratio by chance."""
SLOW_CYCLES, WINDOWS = 30, 3
"""A pair must keep step for both, or for all of a shorter record. Noise often makes a free pair do so briefly."""
MOST_DRIFT = np.pi / 2
"""Of the phase difference in radians, over that stretch and over each window in it."""


def unmodelled_locks(estimates: Estimates) -> list[str]:
    """A sentence for each."""
    names, rows, window = estimates.names, estimates.rows, estimates.window
    if len(names) > MOST_OSCILLATORS:
        return []
    rates = np.abs(rows.velocities)
    waves, lines = {tuple(wave) for wave in rows.basis.waves.tolist()}, []
    step = float(np.diff(rows.times)[0]) if len(rows.times) > 1 else window
    for a, b in itertools.combinations(range(len(names)), 2):
        known = rates[np.isfinite(rates[:, [a, b]]).all(axis=1)]
        if {a, b} <= set(estimates.settings.drivers):
            continue
        for n, m in sorted({ratio for row in known if (ratio := nearest_ratio(row[a], row[b]))}):
            resonance = Resonance(a, b, n, m)
            period = 2 * np.pi / max(np.median(known[:, [a, b]].min(axis=1)), 1e-12)
            stretch = max(SLOW_CYCLES * period, WINDOWS * window)
            drifts = n * rates[:, a] - m * rates[:, b]
            if resonance.wave(len(names)) not in waves and _keeps_step(drifts, window, step, stretch):
                lines.append(
                    f"{names[a]} and {names[b]} keep step at {resonance.ratio} for some or all of the record, and the "
                    "model has no term for that ratio. If they are locked, natural_hz there is the locked rate and not "
                    f"the natural frequency. Quote mean_hz, or pass ratios=['{resonance.ratio}'] and read fit.sync()."
                )
    return lines


def _keeps_step(drifts: Floats, window: float, step: float, stretch: float) -> bool:
    """``drifts`` is the mean velocity of the phase difference in each window. The times are in seconds."""
    count = int(np.clip(1 + np.round((stretch - window) / step), 1, len(drifts)))
    spans = sliding_window_view(drifts, count)
    in_all = np.abs(spans.mean(axis=1)) * (window + (count - 1) * step)
    return bool((np.maximum(in_all, np.abs(spans).max(axis=1) * window) < MOST_DRIFT).any())
