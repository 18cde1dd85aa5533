"""Times and rates in the units that suit their size."""

import re
from typing import NamedTuple

SPELLINGS = {
    "s|secs?|seconds?": 1.0,
    "ms|msecs?|millis|millisecs?|milliseconds?": 1e-3,
    "[uµμ]s|[uµμ]secs?|micros|microsecs?|microseconds?": 1e-6,
    "ns|nanoseconds?": 1e-9,
    "mins?|minutes?": 60.0,
    "h|hrs?|hours?": 3600.0,
    "d|days?": 86400.0,
    "weeks?": 604800.0,
    "yrs?|years?": 31557600.0,
}
"""The names of each unit of time, with its seconds."""
UNITS = (("days", 86400.0, 5), ("h", 3600.0, 5), ("min", 60.0, 60))
"""Each with its seconds, and the least number of them for which it is used."""
SLOW = 1 / 120
"""In Hz. A slower rhythm is given by its period."""
_TIME = r"\s*[\d.]+(?:e[+-]?\d+)?\s*(?:(?<!\.)[a-zµ]+)?\s*"
PERIOD = re.compile(f"{_TIME}(@{_TIME})?", re.IGNORECASE)
"""Such as ``170min``, or ``170min@2h`` for pulses that start after two hours."""


def seconds_in(unit: str) -> float | None:
    return next((size for names, size in SPELLINGS.items() if re.fullmatch(names, unit, re.IGNORECASE)), None)


def time_unit(seconds: float) -> tuple[str, float]:
    """The name of the unit for such a time, and its seconds."""
    return next(((name, size) for name, size, least in UNITS if seconds >= least * size), ("s", 1.0))


def period_unit(hz: float) -> tuple[str, float]:
    return time_unit(max(1 / hz, 3600))


def time_text(seconds: float) -> str:
    name, size = time_unit(seconds)
    return f"{seconds / size:.4g} {name}"


def rate_text(hz: float) -> str:
    """``1.1 Hz``, or ``a period of 24 h``."""
    if not 0 < hz < SLOW:
        return f"{hz:.3g} Hz"
    name, size = period_unit(hz)
    return f"a period of {1 / hz / size:.3g} {name}"


def band_text(band: tuple[float, float]) -> str:
    """``0.6 to 1.8 Hz``, or the periods ``20 to 28 h``."""
    return "{:g} to {:g} {}".format(*_band_in_its_unit(band))


def written_band(band: tuple[float, float]) -> tuple[float | str, ...]:
    """As `analyze` takes it: ``(0.6, 1.8)``, or ``("20h", "28h")``."""
    *edges, unit = _band_in_its_unit(band)
    return tuple(edge if unit == "Hz" else f"{edge:g}{unit}" for edge in edges)


def _band_in_its_unit(band: tuple[float, float]) -> tuple[float, float, str]:
    low, high = band
    if (centre := (low * high) ** 0.5) >= SLOW:
        return float(low), float(high), "Hz"
    name, size = period_unit(centre)
    return float(f"{1 / high / size:.3g}"), float(f"{1 / low / size:.3g}"), name


def sampling_text(fs: float) -> str:
    """``250 Hz``, or ``one sample in 10 min``."""
    if fs >= 1:
        return f"{fs:g} Hz"
    name, size = next(((name, size) for name, size, _ in UNITS if 1 / fs >= 0.9999 * size), ("s", 1.0))
    return f"one sample in {1 / fs / size:.4g} {'day' if name == 'days' and 1 / fs < 1.0001 * size else name}"


class Pace(NamedTuple):
    """The unit of time in which strengths and gains are given: its seconds, its symbol and its name."""

    seconds: float
    symbol: str
    name: str


def pace_of(fastest_hz: float) -> Pace:
    return Pace(3600, "h", "hour") if fastest_hz < SLOW else Pace(1, "s", "second")
