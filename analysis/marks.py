"""The times of events, put on the clock of the recording."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..common.arrays import Floats
from ..common.messages import Option
from ..common.units import seconds_in, time_text
from ..inference import InputError
from .readers.recording import Channel, Marks

FILLS = (0.75, 1.02)
"""The share of the record up to the last mark, at which a unit fits."""


def in_seconds(
    marks: Mapping[str, Marks], channels: Mapping[str, Channel], fs: float | None
) -> tuple[dict[str, Floats], list[str]]:
    """Seconds from the first sample of the ``channels``, and what that assumes. ``fs`` is the user's rate."""
    seconds, assumed = {}, []
    for name, written in marks.items():
        beside = [channels[name]] if name in channels else list(channels.values())
        seconds[name], sentences = _beside(written, beside) if beside else _alone(written, fs)
        assumed += sentences
    if channels or not seconds:
        return seconds, assumed
    first, last = min(times[0] for times in seconds.values()), max(times[-1] for times in seconds.values())
    if not 0 <= first <= 0.05 * last:
        seconds = {name: times - first for name, times in seconds.items()}
        assumed.append("Time is counted from the first event.")
    return seconds, assumed


def _alone(marks: Marks, fs: float | None) -> tuple[Floats, list[str]]:
    if scale := seconds_in(marks.unit):
        return marks.values * scale, []
    if marks.unit != "samples" and (marks.values % 1).any():
        return marks.values, [f"The events of {marks.source} have no unit, and seconds were assumed."]
    if fs is None:
        raise InputError(
            f"the events of {marks.source} are whole numbers. If they count samples, give ",
            Option("fs", "HZ"),
            "; if not, name their unit, as in 'beats (ms)'",
        )
    return marks.values / fs, [f"The events of {marks.source} were taken for sample numbers at {fs:g} Hz."]


def _beside(marks: Marks, channels: Sequence[Channel]) -> tuple[Floats, list[str]]:
    """Marks with no unit get the one in which they fill the record."""
    values, start, duration = marks.values, channels[0].start, max(channel.duration for channel in channels)
    counts = {f"sample numbers at {channel.fs:g} Hz": 1 / channel.fs for channel in channels}
    if scale := seconds_in(marks.unit):
        scales = {marks.unit: scale}
    elif marks.unit == "samples":
        scales = counts
    else:
        scales = {"seconds": 1.0} | ({} if (values % 1).any() else counts) | {"milliseconds": 1e-3}
    readings = [(unit, scale, origin) for unit, scale in scales.items() for origin in dict.fromkeys((0.0, start))]
    fitting = [
        (unit, scale, origin)
        for unit, scale, origin in readings
        if FILLS[0] < (values[-1] * scale - origin) / duration < FILLS[1]
        and values[0] * scale - origin > -0.02 * duration
    ]
    fitting.sort(key=lambda reading: abs(values[-1] * reading[1] - reading[2] - duration))
    unit, scale, origin = fitting[0] if fitting else _unfitting(marks, readings[0], start, duration)
    times, assumed = values * scale - origin, []
    if marks.unit in ("", "samples"):
        counted = "on the recording's own clock" if origin else "from the first sample"
        assumed.append(f"The events of {marks.source} were taken for {unit}, counted {counted}.")
    elif start and not origin:
        assumed.append(f"The events of {marks.source} were counted from the first sample.")
    return times[(times >= 0) & (times < duration + np.median(np.diff(times)))], assumed


def _unfitting(
    marks: Marks, usual: tuple[str, float, float], start: float, duration: float
) -> tuple[str, float, float]:
    """Marks may cover a part of the record, or go on after it, if their unit is in no doubt."""
    times = marks.values * usual[1]
    inside = [np.count_nonzero((times >= at) & (times < at + duration)) for at in (0, start)]
    origin = start if inside[1] > inside[0] else 0.0
    reach, is_whole = (times[-1] - origin) / duration, not (marks.values % 1).any()
    if max(inside) > 2 and (marks.unit or 1 / 30 < reach < (1.5 if is_whole else 50)):
        return usual[0], usual[1], origin
    advice = "count them from its first sample" if marks.unit else "name their unit, as in 'time (s)' or 'sample'"
    raise InputError(
        f"the events of {marks.source} run from {marks.values[0]:.10g} to {marks.values[-1]:.10g}, which does not fit "
        f"a record of {time_text(duration)} as {marks.unit or 'seconds, milliseconds or sample numbers'}; {advice}"
    )
