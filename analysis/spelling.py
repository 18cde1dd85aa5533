"""Options of `analyze` as they are spelled on the command line and in a profile, turned into Python values."""

import csv
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from ..common.messages import Option
from ..common.units import seconds_in
from ..inference import InputError

T = TypeVar("T")
_RATES = {"": 1.0, "hz": 1.0, "khz": 1e3, "bpm": 1 / 60, "/min": 1 / 60}


def channels_from(text: str) -> list[str]:
    return next(csv.reader([text]), [])


def order_from(text: str | None) -> int | list[int] | None:
    if text is None:
        return None
    if not all(part.strip().isdecimal() for part in text.split(",")):
        raise InputError(f"--order takes whole numbers, such as 2 or 2,1, not {text!r}")
    orders = [int(part) for part in text.split(",")]
    return orders[0] if len(orders) == 1 else orders


def basis_from(text: str) -> str | list[str]:
    return text if text.isalpha() and text != "const" else text.split(",")


def bands_from(texts: Iterable[str]) -> dict[str | None, Any]:
    """A channel that is given several bands gets a list. A band with no name is for all other signals."""
    bands: dict[str | None, list[tuple[float, float]]] = {}
    for text in texts:
        name, sign, value = text.rpartition("=")
        try:
            low, high = (value if name or not sign else "").split(":")
            bands.setdefault(name or None, []).append(_band(low, high))
        except ValueError:
            form = "LOW:HIGH in Hz or as periods, such as ECG=0.8:2.5 or A=20h:28h"
            raise InputError(Option("band"), f" reads NAME={form}, not {text!r}") from None
    if len(set(bands.get(None, ()))) > 1:
        raise InputError("only one --band can go without a name; name the channel of each, as in EEG=1:4")
    return {name: list(dict.fromkeys(listed)) if len(set(listed)) > 1 else listed[0] for name, listed in bands.items()}


def in_hertz(bands: Any) -> Any:
    """The bands by channel, with any that are given as text turned into numbers."""

    def converted(name: Any, band: Any) -> Any:
        if isinstance(band, list | tuple) and any(isinstance(edge, str) for edge in band):
            return bands_from([f"{name}={':'.join(map(str, band))}"])[str(name)]
        if isinstance(band, list | tuple) and band and all(isinstance(item, list | tuple) for item in band):
            return [converted(name, limits) for limits in band] if band[1:] else converted(name, band[0])
        return band

    return {name: converted(name, band) for name, band in bands.items()} if isinstance(bands, Mapping) else bands


def drivers_from(texts: Iterable[str]) -> dict[str, str | None]:
    """``NAME`` is a channel. ``NAME=170min`` is a period, and ``NAME=FILE`` the times of pulses."""
    texts = list(texts)
    plain: dict[str, str | None] = dict.fromkeys(text for text in texts if "=" not in text)
    return plain | _by_channel("--driver", "PERIOD or NAME=FILE", [text for text in texts if "=" in text], str)


def seconds_of(option: str, value: Any) -> Any:
    """From a time with its unit, such as ``2h``. Anything but text is left as it is."""
    if not isinstance(value, str):
        return value
    try:
        number, unit = _quantity(value)
        return number * (seconds_in(unit) or {"": 1.0}[unit])
    except (ValueError, KeyError):
        raise InputError(
            Option(option), f" takes seconds, or a time with its unit such as 30min or 2d, not {value!r}"
        ) from None


def fs_from(text: str) -> float | dict[str | None, float]:
    """``250``, ``10min``, or ``256,RESP=128`` for a channel with a rate of its own."""
    parts = [part.rpartition("=") for part in channels_from(text)] if "=" in text else [("", "", text)]
    rates = {name or None: _hertz_of(value) for name, _, value in parts}
    return rates[None] if list(rates) == [None] else rates


def rates_of(fs: Any) -> tuple[Any, dict[str, Any]]:
    """The rate for all channels, and those for single ones."""
    given = dict(fs) if isinstance(fs, Mapping) else {None: fs}
    rates = {
        name: _hertz_of(rate) if isinstance(rate, str) and not rate.isdecimal() else rate
        for name, rate in given.items()
    }
    return rates.pop(None, None), {str(name): rate for name, rate in rates.items()}


def _hertz_of(text: str) -> float:
    try:
        return _hertz(*_quantity(text))
    except ValueError:
        raise InputError(
            Option("fs"), f" takes a rate in Hz or the time between samples, such as 250 or 10min, not {text!r}"
        ) from None


def _quantity(text: str) -> tuple[float, str]:
    match = re.fullmatch(r"(.*[\d.])\s*([^\d.\s]*)", text.strip())
    return (float(match[1]), match[2]) if match else (float(text), "")


def _hertz(number: float, unit: str) -> float:
    if rate := _RATES.get(unit.lower()):
        return number * rate
    if (scale := seconds_in(unit)) is None or number == 0:
        raise ValueError(unit)
    return 1 / (number * scale)


def _band(first: str, second: str) -> tuple[float, float]:
    """A unit on the second edge holds for both. Periods may come in either order."""
    (a, unit_a), (b, unit_b) = _quantity(first), _quantity(second)
    low, high = _hertz(a, unit_a or unit_b), _hertz(b, unit_b or unit_a)
    return (min(low, high), max(low, high)) if seconds_in(unit_a or unit_b) else (low, high)


def events_from(texts: Iterable[str]) -> dict[str, str]:
    return _by_channel("--events", "FILE", texts, str)


def states_from(texts: Iterable[str]) -> dict[str, list[str]]:
    return _by_channel("--states", "CHANNEL,CHANNEL", texts, channels_from)


def phases_from(texts: list[str]) -> dict[str | None, str]:
    """A method with no channel's name is for all the others."""
    named = _by_channel("--phase", "METHOD", [text for text in texts if "=" in text], str)
    default: dict[str | None, str] = {None: plain[-1]} if (plain := [t for t in texts if "=" not in t]) else {}
    return default | named


def _by_channel(option: str, form: str, texts: Iterable[str], parse: Callable[[str], T]) -> dict[str, T]:
    by_name: dict[str, T] = {}
    for text in texts:
        name, _, value = text.rpartition("=") if option == "--phase" else text.partition("=")
        try:
            parsed = parse(value) if name and value else None
        except ValueError:
            parsed = None
        if parsed is None:
            raise InputError(f"{option} reads NAME={form}, not {text!r}")
        if by_name.setdefault(name, parsed) != parsed:
            raise InputError(f"{option} is given twice for {name!r}")
    return by_name
