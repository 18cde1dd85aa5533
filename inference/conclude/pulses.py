"""The phase response curve from the shift that each pulse makes."""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats
from ...common.checks import InputError
from ..model.flags import Flag
from ..model.turns import steps_of
from ..observe.trace import Trace
from .response import Curve

MIN_PULSES, MAX_HARMONICS = 12, 5
LEAD, ACTS, MAX_CYCLES = 0.15, 0.45, 4
"""A pulse is taken to act from this share of an interval before it to this share after. An interval counts as at most
so many cycles of the target."""
SETTLING = 1.1
"""Times the reach of a phase, after which a shift shows fully in it."""
UNEVEN = 0.05
"""Intervals that vary by this share tell the natural rate from the mean response."""
FARTHEST = np.pi / 4
"""A phase has no response if no pulse came nearer to it than this."""


@dataclass(frozen=True)
class _Spans:
    """In each, the phase ``moved`` on from ``before``. Those that are ``hit`` have a pulse ``lead`` seconds in."""

    seconds: Floats
    moved: Floats
    before: Floats
    lead: Floats
    hit: np.ndarray


def pulsed(trace: Trace, pulses: Floats, target: int, phases: Floats) -> Curve:
    """The target's advance across and between the pulses, as its own rate plus a Fourier series for each pulse."""
    spans = _spans(trace, pulses, target)
    seconds, hit = spans.seconds, spans.hit
    has_level = bool(not hit.all() or seconds.std() > UNEVEN * seconds.mean())
    drift = np.polynomial.legendre.legvander(np.linspace(-1, 1, len(hit)), min(hit.sum() // 30, 10)) * seconds[:, None]

    def series(angles: Floats, harmonics: int) -> Floats:
        turns = np.outer(angles, np.arange(1, harmonics + 1))
        return np.hstack([np.ones((len(angles), int(has_level))), np.cos(turns), np.sin(turns)])

    def fitted(at: Floats, harmonics: int) -> tuple[Floats, Floats, float]:
        """The coefficients, what each span adds to their errors, and the misfit of spans that are left out in turn."""
        design = np.hstack([series(at, harmonics) * hit[:, None], drift]) / np.sqrt(seconds)[:, None]
        solver, moved = np.linalg.pinv(design, 1e-10), spans.moved / np.sqrt(seconds)
        values = solver @ moved
        left = (moved - design @ values) / np.maximum(1 - (design * solver.T).sum(axis=1), 0.05)
        return values, solver * left, float(left @ left)

    at = spans.before + spans.moved.sum() / seconds.sum() * spans.lead
    harmonics = 1 + min(
        range(1, int(np.clip(hit.sum() // 8, 2, MAX_HARMONICS))), key=lambda count: fitted(at, count)[2]
    )
    at = spans.before + fitted(at, harmonics)[0][-drift.shape[1]] * spans.lead  # Now by the natural rate.
    values, errors, _ = fitted(at, harmonics)
    grid = series(phases, harmonics)
    response, half = grid @ values[: grid.shape[1]], 1.96 * np.linalg.norm(grid @ errors[: grid.shape[1]], axis=1)
    unseen = np.cos(phases[:, None] - at[hit]).max(axis=1) < np.cos(FARTHEST)
    response[unseen] = np.nan
    columns = {"response": response, "low": response - half, "high": response + half}
    flags = unseen.any() * Flag.UNIDENTIFIABLE.value | (not has_level) * Flag.OFFSET.value
    return columns | dict.fromkeys(("forcing", "explained"), np.full(len(phases), np.nan)), np.full(len(phases), flags)


def _spans(trace: Trace, pulses: Floats, target: int) -> _Spans:
    """One across each pulse, and one in the rest after it if there is time for that."""
    if len(pulses) <= MIN_PULSES:
        raise InputError(f"a response curve needs over {MIN_PULSES} pulses, and there are {len(pulses)}")
    by_events, intervals = target in trace.events, np.diff(pulses)
    phase, settling = (trace.latest if by_events else trace.phases)[:, target], SETTLING * trace.reach[target]
    steps = steps_of(phase)
    cycle = 2 * np.pi / abs(float(np.nanmean(steps))) / trace.fs
    lengths = np.minimum(np.minimum(intervals, np.append(intervals[:1], intervals[:-1])), MAX_CYCLES * cycle)
    lead, acts = np.maximum(LEAD * lengths, settling * (not by_events)), np.maximum(ACTS * lengths, settling)
    rests = bool(np.median((lead + acts) / intervals) < 0.75)
    if not rests and (by_events or np.median(lead + settling - intervals) > 0):
        raise InputError("the pulses follow each other too closely for the shift of each to be seen in these data")
    ends = np.column_stack([pulses[:-1] - lead, pulses[:-1] + acts])[:, : 1 + rests].ravel()
    ends = np.clip(np.floor(ends * trace.fs).astype(np.intp), 0, len(steps))
    lost, moved = (np.diff(np.append(0, np.cumsum(values))[ends]) for values in (np.isnan(steps), np.nan_to_num(steps)))
    seconds, arrival = np.diff(ends) / trace.fs, np.repeat(pulses[:-1], 1 + rests)[:-1]
    good = (lost == 0) & (seconds > 0) & (seconds < 4 * np.median(intervals))
    hit = np.arange(len(seconds)) % (1 + rests) == 0
    if (count := np.count_nonzero(hit & good)) < MIN_PULSES:
        raise InputError(
            f"a response curve needs {MIN_PULSES} pulses at which the phase is known, and there are {count}"
        )
    return _Spans(*(values[good] for values in (seconds, moved, phase[ends[:-1]], arrival - ends[:-1] / trace.fs, hit)))
