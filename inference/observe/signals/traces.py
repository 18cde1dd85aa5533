"""The `Trace` of oscillators that were seen as signals or events."""

from collections.abc import Collection, Sequence

import numpy as np

from ....common.arrays import Floats
from ..trace import Trace
from .base import FilterPass, Observer

WHOLE = 0.9
"""The share of its samples that a cycle must have."""


def observed_trace(
    observers: Sequence[Observer], tracks: Sequence[FilterPass], rough: Floats, fs: float, exact: Collection[int]
) -> Trace:
    """``tracks`` are those of the filters on their own. The ``rough`` phases at ``fs`` Hz are ``exact`` for a drive."""
    times, phases, latest = np.arange(len(rough)) / fs, rough.copy(), rough.copy()
    reach, events = np.zeros(len(observers)), {}
    for i, (observer, track) in enumerate(zip(observers, tracks, strict=True)):
        if i in exact:
            continue
        latest[:, i] = observer.phase_at(track, times, times)
        if len(observer.shape):
            phases[:, i], reach[i] = _over_a_cycle(observer, track, times), np.pi / track.velocity
        else:
            events[i], reach[i] = observer.times, 2 * np.pi / track.velocity
    sizes = {i: observer.size for i, observer in enumerate(observers) if len(observer.size)}
    return Trace(fs, phases, latest, reach, events, sizes)


def _over_a_cycle(observer: Observer, track: FilterPass, times: Floats) -> Floats:
    """The phase that fits the samples of one whole cycle, over which errors of amplitude and baseline cancel.

    Unlike the filter's own phase, it holds nothing of the data before that cycle.
    """
    sampled, steps, step = track.times, track.steps, float(track.spans[0])
    guide, slope = observer.rough_phase(sampled), steps["radius"] * steps["slope_t"]
    ahead = (steps["predicted"] - guide + np.pi) % (2 * np.pi) - np.pi
    known = np.isfinite(steps["error"] + ahead)
    if known.sum() < 2:
        return np.full(len(times), np.nan)
    weights = np.where(known, slope**2, 0)
    off = guide + ahead - track.velocity * sampled
    parts = weights, weights * sampled, weights * off + slope * steps["error"], known
    sums = [np.append(0, np.cumsum(np.nan_to_num(part))) for part in parts]
    filled, span = np.interp(sampled, sampled[known], guide[known]), 6 * np.pi / track.velocity
    ends = np.clip([times - span, times + span], sampled[0], sampled[-1])
    pace = np.diff(np.interp(ends, sampled, filled), axis=0)[0] / np.maximum(ends[1] - ends[0], step)
    half = np.pi / np.clip(pace, track.velocity / 2, 2 * track.velocity)
    edges = np.append(sampled, sampled[-1] + step) - step / 2
    weight, moment, total, count = (np.interp(times + half, edges, x) - np.interp(times - half, edges, x) for x in sums)
    weight[(count * step < 2 * half * WHOLE) | (weight <= 0.1 * np.median(weight))] = np.nan
    return total / weight + track.velocity * times - (pace - track.velocity) * (moment / weight - times)
