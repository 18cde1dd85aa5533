"""Pairs that keep step at a ratio for which the basis has no term.

The fit then sees two steady rates, and takes each for a natural frequency, with a narrow interval. No flag of a
window can show that, since the terms that the model does have are all well determined.
"""

import itertools
import warnings

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Floats
from ..checks import InferenceWarning
from ..fit_rows import FitRows
from ..model.ratios import Resonance, nearest_ratio

MOST_OSCILLATORS = 6
"""Among more, some pair is likely to be at a ratio by chance."""
SLOW_CYCLES, WINDOWS = 30, 3
"""A pair must keep step for both, or for all of a shorter record. Noise often makes a free pair do so briefly."""
MOST_DRIFT = np.pi / 2
"""Of the phase difference in radians, over that stretch and over each window in it."""


def warn_of_unmodelled_locks(fit: FitRows) -> None:
    """Warn the caller of the public function that called this."""
    names, rates = fit._names, np.abs(fit._rates)
    if len(names) > MOST_OSCILLATORS:
        return
    waves, lines = {tuple(wave) for wave in fit._basis.waves.tolist()}, []
    step = float(np.diff(fit._times)[0]) if len(fit._times) > 1 else fit._window
    for a, b in itertools.combinations(range(len(names)), 2):
        known = rates[np.isfinite(rates[:, [a, b]]).all(axis=1)]
        if {a, b} <= set(fit._settings.drivers):
            continue
        for n, m in sorted({ratio for row in known if (ratio := nearest_ratio(row[a], row[b]))}):
            resonance = Resonance(a, b, n, m)
            period = 2 * np.pi / max(np.median(known[:, [a, b]].min(axis=1)), 1e-12)
            stretch = max(SLOW_CYCLES * period, WINDOWS * fit._window)
            drifts = n * rates[:, a] - m * rates[:, b]
            if resonance.wave(len(names)) not in waves and _keeps_step(drifts, fit._window, step, stretch):
                lines.append(
                    f"{names[a]} and {names[b]} keep step at {resonance.ratio} for some or all of the record, and the "
                    "model has no term for that ratio. If they are locked, natural_hz there is the locked rate and not "
                    f"the natural frequency. Quote mean_hz, or pass ratios=['{resonance.ratio}'] and read fit.sync()."
                )
    if lines:
        warnings.warn("\n".join(lines), InferenceWarning, stacklevel=3)


def _keeps_step(drifts: Floats, window: float, step: float, stretch: float) -> bool:
    """``drifts`` is the mean velocity of the phase difference in each window. The times are in seconds."""
    count = int(np.clip(1 + np.round((stretch - window) / step), 1, len(drifts)))
    spans = sliding_window_view(drifts, count)
    in_all = np.abs(spans.mean(axis=1)) * (window + (count - 1) * step)
    return bool((np.maximum(in_all, np.abs(spans).max(axis=1) * window) < MOST_DRIFT).any())
