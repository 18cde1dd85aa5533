"""Which channels of a file to analyse, and as what."""

import csv
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..evaluation.errors import UsageError, unknown
from ..simulators.spec import Floats
from .readers.recording import Channel, Recording

Band = tuple[float, float]


@dataclass(frozen=True)
class Request:
    """The options that say how to get phases from a file, as the user typed them."""

    file: Path
    fs: float | None
    kind: str | None
    channels: str | None
    bands: list[str]
    encoding: str | None


def select(recording: Recording, request: Request) -> tuple[dict[str, Channel], dict[str, Band]]:
    """The chosen channels in order, and their bands. No bands means that they hold phases."""
    if request.kind not in (None, "signals", "phases"):
        raise UsageError(f"--input must be signals or phases, not {request.kind!r}")
    bands: dict[str, Band] = {}
    for text in request.bands:
        name, band = _parse_band(text, recording.names)
        if bands.setdefault(name, band) != band:
            raise UsageError(f"--band is given twice for {name!r}")
    if request.channels is None:
        names = [name for name in recording.names if name in bands or not bands]
    else:
        names = [_match(name, recording.names) for name in next(csv.reader([request.channels]), [])]
    if len(set(names)) < max(len(names), 2):
        raise UsageError(
            f"an interaction needs two or more different channels, not {', '.join(names) or 'none'}. "
            f"{request.file.name} has: {', '.join(recording.names)}"
        )
    channels = {name: recording.channel(name) for name in names}
    if request.kind == "phases" and bands:
        raise UsageError("--band is for signals; drop it, or drop --input phases")
    if unused := [name for name in bands if name not in names]:
        raise UsageError(f"--band names {unused[0]!r}, which is not among --channels")
    for name, channel in channels.items():
        if name in bands or request.kind == "phases":
            continue
        if bands or request.kind == "signals":
            raise UsageError(f"the signal {name!r} needs a band: add --band {name}=LOW:HIGH, in Hz")
        if not looks_like_phase(channel.values):
            raise UsageError(
                f"{name!r} does not look like a phase. For a signal add --band {name}=LOW:HIGH, in Hz; "
                "to leave it out use --channels; if it is a phase add --input phases"
            )
    return channels, bands


def looks_like_phase(values: Floats) -> bool:
    """Whether the values wind steadily one way, as radians do and a waveform does not."""
    steps = np.diff(values)
    turns = np.angle(np.exp(1j * steps[np.isfinite(steps)]))
    return bool(abs(turns.sum()) > max(4 * np.pi, 4 * np.sqrt((turns**2).sum())))


def _parse_band(text: str, names: Collection[str]) -> tuple[str, Band]:
    name, _, edges = text.rpartition("=")
    try:
        low, high = (float(edge) for edge in edges.split(":"))
    except ValueError:
        low = high = name = None
    if not name or low is None or high is None:
        raise UsageError(f"--band reads NAME=LOW:HIGH in Hz, such as ECG=0.8:2.5, not {text!r}")
    return _match(name, names), (low, high)


def _match(name: str, names: Collection[str]) -> str:
    """The channel of that name. Letter case counts only where it tells two channels apart."""
    name = name.strip()
    found = [known for known in names if known == name] or [k for k in names if k.casefold() == name.casefold()]
    if len(found) != 1:
        raise UsageError(unknown("channel", name, names))
    return found[0]
