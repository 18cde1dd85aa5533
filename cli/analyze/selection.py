"""Which channels of a file to analyse, and as what."""

import csv
from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np

from ...evaluation.errors import UsageError, unknown
from ...simulators.spec import Floats
from ..readers.recording import Channel, Options, Recording, check_length

T = TypeVar("T")
Band = tuple[float, float]


@dataclass(frozen=True)
class Request:
    """The options that say how to get phases from a file, as the user typed them."""

    file: Path
    reading: Options
    kind: str | None
    channels: str | None
    bands: list[str]
    methods: list[str]
    events: list[str]
    keep: list[str]


@dataclass(frozen=True)
class Choice:
    """How to get one channel's phase. ``method`` is None if the channel holds it already, in radians."""

    channel: Channel
    method: str | None = None
    band: Band | None = None
    events: Path | None = None


def select(recording: Recording, request: Request) -> dict[str, Choice]:
    if request.kind not in (None, "signals", "phases", "degrees"):
        raise UsageError(f"--input must be signals, phases or degrees, not {request.kind!r}")
    known = recording.names
    bands = _by_channel("--band", "LOW:HIGH in Hz, such as ECG=0.8:2.5", request.bands, known, _band)
    events = _by_channel("--events", "FILE", request.events, known, Path)
    methods = _by_channel("--phase", "METHOD", [text for text in request.methods if "=" in text], known, str)
    default = next((text for text in reversed(request.methods) if "=" not in text), "wavelet")
    if request.channels is not None:
        names = [_match(name, known) for name in next(csv.reader([request.channels]), [])]
    else:
        names = [name for name in known if name in bands or len(bands) < 2]
    if len(set(names)) < max(len(names), 2):
        raise UsageError(
            f"an interaction needs two or more different channels, not {', '.join(names) or 'none'}. "
            f"{request.file.name} has: {', '.join(known)}"
        )
    if unused := [name for name in (*bands, *methods, *events) if name not in names]:
        raise UsageError(f"an option names {unused[0]!r}, which is not among the channels; add it to --channels")
    channels = {name: recording.channel(name) for name in names}
    for name, channel in channels.items():
        check_length(name, len(channel.values))
    for_signals = bool(request.bands or request.methods or request.events)
    kind = request.kind or ("signals" if for_signals else _kind(channels))
    if kind == "signals":
        return {
            name: Choice(c, methods.get(name, default), bands.get(name), events.get(name))
            for name, c in channels.items()
        }
    if for_signals:
        raise UsageError(f"--band is for signals, as are --phase and --events; drop them, or drop --input {kind}")
    for name, channel in channels.items():
        if kind == "phases" and _looks_like_degrees(channel):
            raise UsageError(f"{name!r} looks like degrees, not radians; if so, give --input degrees")
    scale = np.pi / 180 if kind == "degrees" else 1
    return {name: Choice(Channel(c.values * scale, c.fs, "rad", c.times)) for name, c in channels.items()}


def _kind(channels: dict[str, Channel]) -> str:
    phases = [name for name, c in channels.items() if looks_like_phase(c.values) or _looks_like_degrees(c)]
    if 0 < len(phases) < len(channels):
        raise UsageError(
            f"{phases[0]!r} looks like a phase and {min(set(channels) - set(phases))!r} does not; "
            "pick channels with --channels, or say which they are with --input"
        )
    return "phases" if phases else "signals"


def looks_like_phase(values: Floats) -> bool:
    """Whether the values wind steadily one way, as radians do and a waveform does not."""
    steps = np.diff(values[:200_000])
    steps = steps[np.isfinite(steps)]
    turns = np.angle(np.exp(1j * steps))
    # A sawtooth or a spiky signal can wind by accident, but it neither travels nor keeps within one turn.
    fits = len(steps) and (abs(steps.sum()) > 0.5 * abs(turns.sum()) or np.nanmax(np.abs(values)) < 2.01 * np.pi)
    return bool(fits and abs(turns.sum()) > max(4 * np.pi, 4 * np.sqrt((turns**2).sum())))


def _looks_like_degrees(channel: Channel) -> bool:
    values = channel.values[:200_000][np.isfinite(channel.values[:200_000])]
    steps = np.diff(values)
    if len(steps) < 2:
        return False
    wraps = 300 < np.ptp(values) <= 360 and np.abs(values).max() <= 360 and np.abs(steps).max() > 300
    too_fast = np.median(np.abs(steps)) > np.pi / 2 and abs(steps.sum()) > 0.5 * np.abs(steps).sum()
    in_degrees = channel.unit.casefold() in ("deg", "degree", "degrees", "°")
    return bool((wraps or too_fast or in_degrees) and looks_like_phase(np.radians(values)))


def _band(text: str) -> Band:
    low, high = map(float, text.split(":"))
    return low, high


def _by_channel(
    option: str, form: str, texts: list[str], names: Collection[str], parse: Callable[[str], T]
) -> dict[str, T]:
    found: dict[str, T] = {}
    for text in texts:
        name, _, value = text.partition("=") if option == "--events" else text.rpartition("=")
        try:
            parsed = parse(value) if name and value else None
        except ValueError:
            parsed = None
        if parsed is None:
            raise UsageError(f"{option} reads NAME={form}, not {text!r}")
        if found.setdefault(_match(name, names), parsed) != parsed:
            raise UsageError(f"{option} is given twice for {name!r}")
    return found


def _match(name: str, names: Collection[str]) -> str:
    """The channel of that name. Letter case counts only where it tells two channels apart."""
    name = name.strip()
    found = [known for known in names if known == name] or [k for k in names if k.casefold() == name.casefold()]
    if len(found) != 1:
        raise UsageError(unknown("channel", name, names))
    return found[0]
