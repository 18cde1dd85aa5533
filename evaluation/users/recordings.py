"""A user's recordings as the data of a scenario: all cut to one length, and brought to one rate."""

from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ...common.arrays import Floats
from ...common.errors import UsageError
from ...inference import InputError
from ...inference.model.turns import unwrapped
from ...simulators.systems.recordings import RecordedFile, Recordings
from ..configuration.scenario import Case
from ..quantities.series import Quantities
from ..quantities.truth import as_quantities

if TYPE_CHECKING:
    from ...analysis.readers.recording import Channel


def recorded_data(case: Case, home: Path, replicate: int) -> Floats:
    """A column for each oscillator. The paths start from ``home``."""
    assert isinstance(case.system, Recordings)
    sources, columns = case.system.sources(replicate), {}
    for file in dict.fromkeys(file for file, _ in sources):
        try:
            channels = _channels(home, file, [name for source, name in sources if source == file], case)
            latest = max(channel.start or 0 for channel in channels.values())
            for name, channel in channels.items():
                columns[file, name] = _cut(channel, name, file.start + latest - (channel.start or 0), case)
        except InputError as error:
            raise UsageError(f"the recording {file.file}: {error}") from None
    return np.column_stack([columns[source] for source in sources])


def known_links(case: Case) -> Quantities:
    assert isinstance(case.system, Recordings)
    return as_quantities({"present": {link: np.full(len(case.grid), x) for link, x in case.system.truth().items()}})


def _channels(home: Path, file: RecordedFile, names: list[str], case: Case) -> dict[str, "Channel"]:
    from ...analysis.names import match  # Slow to import, and every job imports this module.
    from ...analysis.readers import read_recording
    from ...analysis.readers.recording import Channel, ReadOptions

    kind = "signals" if case.has_signals else "phases"
    recording, channels = read_recording(home / file.file, ReadOptions(file.fs, kind=kind)), {}
    for name in names:
        channel = recording.channel(match(name, {own: own for own in recording.names} | dict(recording.aliases)))
        if not isinstance(channel, Channel) or channel.times is not None:
            raise InputError(f"{name!r} is not sampled evenly, as the channels of a task must be")
        channels[name] = channel
    return channels


def _cut(channel: "Channel", name: str, start: float, case: Case) -> Floats:
    from scipy.signal import resample_poly  # Slow to import.

    sampling, values = case.sampling, channel.parted[round(start * channel.fs) :]
    if len(values) < round(sampling.duration * channel.fs):
        raise InputError(
            f"{name!r} has {len(values) / channel.fs:g} s from its start, but the duration is {sampling.duration:g}"
        )
    if not case.has_signals:
        return np.interp(sampling.times * channel.fs, np.arange(len(values)), unwrapped(values))
    up, down = Fraction(sampling.fs / channel.fs).limit_denominator(10_000).as_integer_ratio()
    resampled = np.asarray(resample_poly(values, max(up, 1), down, padtype="edge"))[: sampling.samples]
    return np.pad(resampled, (0, sampling.samples - len(resampled)), constant_values=np.nan)
