"""Which channels of a file to analyse, and as what."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..common.errors import unknown
from ..inference import InputError
from ..inference.arrays import Floats
from ..inference.signals.extract import METHODS
from .readers.recording import Channel, Recording, check_length

Band = tuple[float, float]
MODEL = "model"
"""The method that models the signals, in place of filtering a phase from each."""


@dataclass(frozen=True)
class Request:
    """The options of `analyze` that say which channels to take, and how to get their phases."""

    kind: str | None = None
    channels: Sequence[Any] | None = None
    band: Mapping[Any, Any] | None = None
    phase: str | Mapping[Any, str] | None = None
    events: Mapping[Any, Any] | None = None


@dataclass(frozen=True)
class Choice:
    """How to get one channel's phase. ``method`` is None if the channel holds it already, in radians.

    ``events`` are the times of marks in seconds, or a file of them.
    """

    channel: Channel
    method: str | None = None
    band: Band | None = None
    events: Any = None


def select(recording: Recording, source: str, request: Request) -> dict[str, Choice]:
    if request.kind not in (None, "signals", "phases", "degrees"):
        raise InputError(f"--input must be signals, phases or degrees, not {request.kind!r}")
    known = recording.names
    bands = _by_channel("--band", "{'ECG': (0.8, 2.5)}", request.band, known)
    events = _by_channel("--events", "{'ECG': times}", request.events, known)
    methods = dict(request.phase) if isinstance(request.phase, Mapping) else {None: request.phase}
    default = methods.pop(None, None)
    methods = _by_channel("--phase", "{'ECG': 'peaks'}", methods, known)
    default = _default_method([*methods.values(), *filter(None, [default])], default)
    if request.channels is not None:
        if isinstance(request.channels, str) or not isinstance(request.channels, Collection):
            raise InputError(f"channels must be a list of names, such as {known[:2]}, not {request.channels!r}")
        names = [_match(str(name), known) for name in request.channels]
    else:
        names = [name for name in known if name in bands or len(bands) < 2]
    if len(set(names)) < max(len(names), 2):
        raise InputError(
            f"an interaction needs two or more different channels, not {', '.join(names) or 'none'}. "
            f"{source} has: {', '.join(known)}"
        )
    if unused := [name for name in (*bands, *methods, *events) if name not in names]:
        raise InputError(f"an option names {unused[0]!r}, which is not among the channels; add it to --channels")
    channels = {name: recording.channel(name) for name in names}
    for name, channel in channels.items():
        check_length(name, len(channel.values))
    for_signals = bool(bands or request.phase or events)
    kind = request.kind or ("signals" if for_signals else _kind(channels))
    if kind == "signals":
        return {
            name: Choice(c, methods.get(name, default), bands.get(name), events.get(name))
            for name, c in channels.items()
        }
    if for_signals:
        raise InputError(f"--band is for signals, as are --phase and --events; drop them, or drop --input {kind}")
    for name, channel in channels.items():
        if kind == "phases" and _looks_like_degrees(channel):
            raise InputError(f"{name!r} looks like degrees, not radians; if so, give --input degrees")
    scale = np.pi / 180 if kind == "degrees" else 1
    return {name: Choice(Channel(c.values * scale, c.fs, "rad", c.times)) for name, c in channels.items()}


def _default_method(named: list[str], default: str | None) -> str:
    """Naming a filter for one channel selects the two-step chain for all."""
    for method in named:
        if method not in (MODEL, *METHODS):
            raise InputError(f"--phase must be one of {', '.join((*METHODS, MODEL))}, not {method!r}")
    if MODEL in named and set(named) != {MODEL}:
        raise InputError(f"--phase {MODEL} is for all channels or none; give marked events to it with --events")
    return default or (MODEL if set(named) <= {MODEL} else "wavelet")


def _kind(channels: dict[str, Channel]) -> str:
    phases = [name for name, c in channels.items() if looks_like_phase(c.values) or _looks_like_degrees(c)]
    if 0 < len(phases) < len(channels):
        raise InputError(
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


def _by_channel(option: str, example: str, given: Any, names: Collection[str]) -> dict[str, Any]:
    if not isinstance(given, Mapping | None):
        raise InputError(f"{option} must be a dict by channel, such as {example}")
    found: dict[str, Any] = {}
    for name, value in (given or {}).items():
        if value is None:
            continue
        earlier = found.setdefault(_match(str(name), names), value)
        if earlier is not value and not np.array_equal(earlier, value):
            raise InputError(f"{option} is given twice for {name!r}")
    return found


def _match(name: str, names: Collection[str]) -> str:
    """The channel of that name. Letter case counts only where it tells two channels apart."""
    name = name.strip()
    found = [known for known in names if known == name] or [k for k in names if k.casefold() == name.casefold()]
    if len(found) != 1:
        raise InputError(unknown("channel", name, names))
    return found[0]
