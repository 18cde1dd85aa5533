"""Whether a signal shows that its oscillator is more than a phase.

A force moves a real oscillator off its cycle, where it is ahead of or behind where it looks. One variable does not say
by how much, and the fast terms of a coupling depend on that. They hold as they stand only for a rigid oscillator, whose
signal is a function of its phase alone.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import chdtrc

from ....common.arrays import Floats
from .base import FilterPass, Observer
from .design import MODULATION
from .kalman import OUTLIER, FilterSteps
from .rounds import MIN_MIXING, ObservedEquation

LEVEL = 1e-3
"""Of each test that an oscillator is rigid."""
LEAST_SEEN = 0.2
"""The share of its cycle in which a waveform must show its phase. A cosine does so in two thirds."""
MIN_FUNDAMENTAL = 0.2
"""Spikes whose fundamental has less of their power are as good as events, which have a flag of their own."""
PARTS, LAGS, LEAST_CORRELATION = 8, 3, 0.04
"""The errors of so many parts of the cycle are compared with so many that follow, and must differ by this much."""
LACKING = 0.06
"""The same, for a model of states. It is never exact, but leaves less than this unless a variable is lacking."""


def is_rigid(
    observer: Observer, track: FilterPass, equations: Sequence[ObservedEquation], target: int, source: int
) -> bool:
    """As far as the record shows, for the forces of one source."""
    harmonics = np.array(observer.sensor(track, 1.0).harmonics).reshape(-1, 2)
    power = (harmonics**2).sum(axis=1)
    if equations[target].design.by_events:
        return bool(power[:1].sum() <= MIN_FUNDAMENTAL * power.sum())
    is_mixed_both_ways = equations[source].mixing.get(target, 0) >= MIN_MIXING
    return not (
        _seen_share(track.steps["slope_t"]) < LEAST_SEEN
        or _amplitude_p_value(equations[target], source, is_mixed_both_ways) < LEVEL
        or _has_uneven_noise(track.steps, LEAST_CORRELATION)
    )


def lacks_a_variable(track: FilterPass) -> bool:
    """Of an oscillator whose states were given. What is hidden then shows in the errors, as it does in a signal's."""
    return _has_uneven_noise(track.steps, LACKING)


def _seen_share(slopes: Floats) -> float:
    """A relaxation oscillator shows its phase at its jumps, and so not where between them a force has acted."""
    return float(np.mean(slopes**2) ** 2 / (np.mean(slopes[slopes != 0] ** 4) * np.mean(slopes != 0) ** 2 + 1e-300))


def _amplitude_p_value(equation: ObservedEquation, source: int, is_mixed_both_ways: bool) -> float:
    """That the amplitude does not follow the source. Mixing one way looks exactly as if it did."""
    design, (mean, covariance) = equation.design, equation.sums.steady(equation.values, equation.widths)
    columns = [k for k in design.places(MODULATION) if design.nuisances[k - design.drives].source == source]
    tested = np.isin(np.flatnonzero(equation.kept), columns + design.place("mixed", source) * (not is_mixed_both_ways))
    mean, covariance = mean[tested], covariance[np.ix_(tested, tested)]
    return float(chdtrc(len(mean), mean @ np.linalg.solve(covariance, mean))) if len(mean) else 1.0


def _has_uneven_noise(steps: FilterSteps, least: float) -> bool:
    """Noise on a variable moves the phase as the response curve says, so the errors correlate unevenly round the cycle.

    Even noise of any colour gives only the patterns of the waveform and of its slope, which are taken out.
    """
    known = np.isfinite(steps["error"])
    if known.sum() < 20 * PARTS:
        return False
    scale, place = steps["variance"][known] ** -0.5, np.floor(steps["predicted"][known] * PARTS / (2 * np.pi))
    place = (place - place.min() // PARTS * PARTS).astype(np.intp)
    part, cycles = place % PARTS, place.max() // PARTS + 1
    errors, *shapes = np.clip(steps["error"][known] * scale, -OUTLIER, OUTLIER), steps["slope_t"], steps["slope_r"]
    mean, *patterns = (
        np.bincount(part, values, PARTS) / np.maximum(np.bincount(part, None, PARTS), 1)
        for values in (errors, *(shape[known] * scale for shape in shapes))
    )
    sums = np.bincount(place, errors - mean[part], cycles * PARTS).reshape(cycles, PARTS)
    sums, squares = (sums / (sums.std(axis=0) + 1e-9)).ravel(), 0.0
    for lag in range(1, LAGS + 1):
        products = (sums * np.roll(sums, -lag)).reshape(cycles, PARTS)
        even = np.column_stack([np.ones(PARTS), *(pattern * np.roll(pattern, -lag) for pattern in patterns)])
        error = products.std(axis=0) / np.sqrt(cycles) + 1e-9
        even, correlations = even / error[:, None], products.mean(axis=0) / error
        squares += np.sum((correlations - even @ np.linalg.lstsq(even, correlations)[0]) ** 2)
    freedom = LAGS * (PARTS - 3)
    return bool(chdtrc(freedom, squares) < LEVEL and squares / freedom - 1 > cycles * least**2)
