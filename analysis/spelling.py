"""Options of `analyze` as they are spelled on the command line and in a profile, turned into Python values."""

import csv
from collections.abc import Callable, Iterable
from typing import TypeVar

from ..inference import InputError

T = TypeVar("T")


def channels_from(text: str) -> list[str]:
    return next(csv.reader([text]), [])


def order_from(text: str) -> int | list[int]:
    if not all(part.strip().isdecimal() for part in text.split(",")):
        raise InputError(f"--order takes whole numbers, such as 2 or 2,1, not {text!r}")
    orders = [int(part) for part in text.split(",")]
    return orders[0] if len(orders) == 1 else orders


def basis_from(text: str) -> str | list[str]:
    return text if text.isalpha() and text != "const" else text.split(",")


def bands_from(texts: Iterable[str]) -> dict[str, tuple[float, float]]:
    def band(text: str) -> tuple[float, float]:
        low, high = map(float, text.split(":"))
        return low, high

    return _by_channel("--band", "LOW:HIGH in Hz, such as ECG=0.8:2.5", texts, band)


def events_from(texts: Iterable[str]) -> dict[str, str]:
    return _by_channel("--events", "FILE", texts, str)


def phases_from(texts: list[str]) -> dict[str | None, str]:
    """A method with no channel's name is for all the others."""
    named = _by_channel("--phase", "METHOD", [text for text in texts if "=" in text], str)
    default: dict[str | None, str] = {None: plain[-1]} if (plain := [t for t in texts if "=" not in t]) else {}
    return default | named


def _by_channel(option: str, form: str, texts: Iterable[str], parse: Callable[[str], T]) -> dict[str, T]:
    found: dict[str, T] = {}
    for text in texts:
        name, _, value = text.partition("=") if option == "--events" else text.rpartition("=")
        try:
            parsed = parse(value) if name and value else None
        except ValueError:
            parsed = None
        if parsed is None:
            raise InputError(f"{option} reads NAME={form}, not {text!r}")
        if found.setdefault(name, parsed) != parsed:
            raise InputError(f"{option} is given twice for {name!r}")
    return found
