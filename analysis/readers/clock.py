"""The sampling rate from a column of times."""

import re
import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd

from ...inference import InputError
from ...inference.arrays import Floats

_SCALES = {
    "s|secs?|seconds?": 1.0,
    "ms|msecs?|millis|milliseconds?": 1e-3,
    "[uµμ]s|microseconds?": 1e-6,
    "ns|nanoseconds?": 1e-9,
    "min|minutes?": 60.0,
    "h|hours?": 3600.0,
}
TIME_NAME = re.compile(
    rf"(?:(?:elapsed[ _]?)?time|(?-i:t)|timestamp|date[ _]?time|zeit|temps|tiempo)"
    rf"(?:[ _,/]*(?:in )?[(\[]?({'|'.join(_SCALES)})[)\]]?)?|(secs?|seconds|ms|milliseconds)",
    re.IGNORECASE,
)


def time_scale(name: str, unit: str) -> float | None:
    """Seconds in one unit of a time column, or None if neither its name nor its unit row says."""
    match = TIME_NAME.fullmatch(name)
    text = (match and (match[1] or match[2])) or unit.strip("()[] ")
    return next((scale for names, scale in _SCALES.items() if re.fullmatch(names, text, re.IGNORECASE)), None)


def seconds_from_stamps(cells: pd.Series, place: Callable[[int], str]) -> Floats:
    """Dates or clock times as seconds from the first. A wrong order of day and month shows as a gap."""
    text = cells.astype(str).str.strip().str.replace(r"(?<=\d),(?=\d)", ".", regex=True)
    if clock := re.fullmatch(r"\d+:\d\d(:\d\d)?(\.\d+)?", text.iloc[0]):
        spans = pd.to_timedelta(text if clock[1] else "0:" + text, errors="coerce")
        seconds = spans.dt.total_seconds().to_numpy()
        period = 86400 if clock[1] else 3600
        seconds = seconds + period * np.cumsum(np.diff(seconds, prepend=seconds[0]) < -0.9 * period)
    else:
        with warnings.catch_warnings(action="ignore"):
            style = "ISO8601" if re.match(r"\d{4}-", text.iloc[0]) else "mixed"
            stamps = pd.to_datetime(text, format=style, utc=True, errors="coerce", dayfirst="." in text.iloc[0][:3])
        seconds = (stamps - stamps.iloc[0]).dt.total_seconds().to_numpy()
    if len(bad := np.flatnonzero(np.isnan(seconds))):
        raise InputError(f"{place(int(bad[0]))}: cannot read the time {cells.iloc[bad[0]]!r}")
    return seconds


def clock_from(
    times: Floats, scale: float | None, fs: float | None, policy: str, place: Callable[[int], str]
) -> tuple[float, Floats | None]:
    """The rate in Hz, and with the policy ``resample`` the uneven times in seconds.

    Otherwise times may be rounded, but none may be further off an even grid than rounding explains.
    """
    if len(bad := np.flatnonzero(~np.isfinite(times))):
        raise InputError(f"{place(int(bad[0]))}: the time is missing")
    if len(times) < 2 or times[-1] <= times[0]:
        raise InputError(f"{place(len(times) - 1)}: the times must increase from the first row to the last")
    times = times - times[0]
    step, steps = times[-1] / (len(times) - 1), np.diff(times)
    drift = np.abs(times - step * np.arange(len(times)))
    uneven = bool((np.abs(steps - step) > 0.6 * step).any() or drift.max() > 0.6 * step)
    if uneven and policy == "resample":
        if steps.min() <= 0:
            raise InputError(
                f"{place(int(steps.argmin()) + 1)}: the time repeats or goes back; "
                "sort the rows, or give --times ignore and --fs"
            )
        step = float(np.median(steps))
    elif uneven:
        row = int(np.abs(steps - step).argmax() + 1 if np.ptp(steps) > 0.6 * step else drift.argmax())
        raise InputError(
            f"{place(row)}: the times are uneven (a step of {steps[row - 1]:g} where the usual one is "
            f"{np.median(steps):g}). Give --times resample to go by them, "
            "or --times ignore and --fs if the samples are even all the same"
        )
    if scale is None and fs is not None:  # The user's rate settles the unit, which may also be one sample.
        scale = min([1.0, 1e-3, 1e-6, 1e-9, 1 / fs if step == 1 else 1.0], key=lambda s: abs(step * s * fs - 1))
        scale = scale if abs(step * scale * fs - 1) < 0.01 else 1.0
    if scale is None and step >= 1:
        raise InputError(
            f"the time column steps by {step:g}, which could be seconds, milliseconds or samples; "
            "give --fs HZ, or name it 'time (s)' or 'time (ms)'"
        )
    rate = 1 / (step * (scale or 1.0))
    if uneven:
        return fs or float(f"{rate:.6g}"), times * (scale or 1.0)
    # Prefer the roundest rate that the times allow: 360 Hz, although their rounding suggests 359.9998.
    slack = rate * max(2 * drift.max() / times[-1], 1e-12)
    rate = next((r for digits in range(1, 13) if abs((r := float(f"{rate:.{digits}g}")) - rate) <= slack), rate)
    check_rate(rate, fs, "the time column")
    return fs or rate, None


def check_rate(found: float, given: float | None, source: str) -> None:
    if given is not None and abs(given / found - 1) > 1e-3:
        raise InputError(
            f"--fs {given:g} contradicts {source}, which gives {found:g} Hz; drop --fs"
            + (", or add --times ignore" if "header" not in source else "")
        )
