"""Known drives, in each of the forms in which they may be given."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...common.arrays import Floats
from ...common.checks import InputError, positive, real_array
from ..model.turns import unwrapped
from .extract import rhythm_of
from .gaps import even_breaks, parted
from .kinds import looks_like_phase, train_starts

DriverChoice = Sequence[str] | Mapping[str, float | ArrayLike | None]
PAUSE = 4.0
"""An interval this many times the usual one is a pause of the drive, in which it has no phase."""
MAX_CYCLES = 10_000_000


@dataclass(frozen=True)
class Drive:
    """The ``times`` in seconds at which its phase passes 0. If it ``is_pulsed``, it acts at those times alone."""

    times: Floats
    is_pulsed: bool

    @property
    def marks(self) -> Floats:
        """The times, and the end of the last cycle."""
        return np.append(self.times, self.times[-1] + np.median(np.diff(self.times)))

    def running(self, joins: ArrayLike = ()) -> np.ndarray:
        """Whether each interval between the marks is a cycle, and holds neither a pause nor one of the ``joins``."""
        is_cycle = np.diff(self.marks) < PAUSE * np.median(np.diff(self.times))
        return is_cycle & ~holds_join(self.marks, joins)

    def phase(self, times: Floats, joins: ArrayLike = ()) -> Floats:
        marks = self.marks
        phase = 2 * np.pi * np.interp(times, marks, np.arange(len(marks)))
        return np.where(np.r_[False, self.running(joins), False][np.searchsorted(marks, times, "right")], phase, np.nan)


def holds_join(times: Floats, joins: ArrayLike) -> np.ndarray:
    """For each interval between the times, whether one trial ends in it and another starts."""
    return np.diff(np.searchsorted(joins, times, "right")) > 0


def by_name(drivers: Any, period: str = "2.5") -> dict[str, Any]:
    """What was given for each driver, which is None for a bare name. ``period`` is an example for the message."""
    if not isinstance(drivers, str | Collection | None):
        raise InputError(f"drivers must be a list of names, or a dict such as {{'pump': {period}}}, not {drivers!r}")
    if isinstance(drivers, Mapping):
        return {str(name): given for name, given in drivers.items()}
    return dict.fromkeys([drivers] if isinstance(drivers, str) else map(str, () if drivers is None else drivers))


def named_drivers(drivers: Any, columns: Collection[str]) -> dict[str, Any]:
    """As `by_name`, where a bare name must be one of the ``columns``."""
    if not (named := by_name(drivers)):
        return {}
    for name, given in named.items():
        if given is None and name not in columns:
            raise InputError(
                f"drivers names {name!r}, but the data hold {', '.join(columns)}. Give a drive that was not recorded "
                f"by its period or the times of its pulses, as in {{{name!r}: 2.5}}"
            )
        if given is not None and name in columns:
            raise InputError(f"the data hold {name!r} already; give its name alone, or call the drive otherwise")
    if set(columns) <= set(named):
        raise InputError("every oscillator is named as a driver, so there is nothing to infer")
    return named


def timed_drive(name: str, given: Any, duration: float) -> Drive:
    """From a period, or from the times of pulses."""
    if np.ndim(given) == 0:
        period = positive(f"the period of {name!r}", given)
        if not 2 <= duration / period < MAX_CYCLES:
            raise InputError(
                f"a period of {period:g} s gives {name!r} {duration / period:.2g} cycles in the record; check its unit"
            )
        return Drive(np.arange(np.ceil(duration / period) + 1) * period, False)
    times = real_array(f"the pulses of {name!r}", given)
    times = times[~np.isnan(times)] if times.ndim == 1 else times
    if times.ndim != 1 or not (np.isfinite(times).all() and (np.diff(times) > 0).all()):
        raise InputError(f"the driver {name!r} must be a period, rising times of pulses, or one value for each sample")
    if np.count_nonzero((times >= 0) & (times <= duration)) < 3:
        raise InputError(f"under three pulses of {name!r} fall within the record; give them in seconds from its start")
    return Drive(times[max(np.searchsorted(times, 0) - 1, 0) : np.searchsorted(times, duration) + 1], True)


def sampled_drive(name: str, values: Floats, fs: float, breaks: Sequence[int] = ()) -> Drive | None:
    """From a train of marks or a phase. None stands for a signal."""
    if (starts := train_starts(values)) is not None:
        return Drive(starts / fs, True)
    values = parted(values, breaks)
    if not looks_like_phase(values):
        return None
    phase, known = unwrapped(values), np.flatnonzero(np.isfinite(values))
    if phase[known[-1]] < phase[known[0]]:
        raise InputError(f"the phase of the driver {name!r} runs backward; flip its sign")
    turns = np.maximum.accumulate(phase[known]) / (2 * np.pi)
    times = np.interp(np.arange(np.ceil(turns[0]), turns[-1]), turns, known / fs)
    if len(times) < 2:
        raise InputError(f"the driver {name!r} makes under three cycles")
    return Drive(np.append(2 * times[0] - times[1], times), False)


def drives_of(
    drivers: Any, columns: Mapping[str, tuple[Floats, float]], duration: float, trials: int
) -> tuple[dict[str, Drive | None], dict[str, tuple[Floats, float]]]:
    """Each drive, and the samples and the rate of those that have any. ``columns`` holds the same of the data."""
    drives, sampled = {}, {}
    for name, given in named_drivers(drivers, columns).items():
        if given is not None and trials > 1:
            raise InputError(f"in trials a driver must be one of the channels, and {name!r} is not")
        rates = [fs for values, fs in columns.values() if given is not None and np.shape(given) == values.shape]
        if given is None or rates:
            values, fs = sampled[name] = columns[name] if given is None else (real_array(repr(name), given), rates[0])
            drives[name] = sampled_drive(name, values, fs, even_breaks(len(values), trials))
        else:
            drives[name] = timed_drive(name, given, duration)
    return drives, sampled


def driven_phases(
    values: Floats, names: tuple[str, ...], fs: float, drivers: Any, trials: int
) -> tuple[Floats, tuple[str, ...], dict[str, Drive | None]]:
    """The phases and the names with those of the drives among them, and the drives."""
    if drivers is None:
        return values, names, {}
    columns, breaks = dict(zip(names, values.T, strict=True)), even_breaks(len(values), trials)
    drives, sampled = drives_of(
        drivers, {name: (values, fs) for name, values in columns.items()}, len(values) / fs, trials
    )
    for name, drive in drives.items():
        if drive is None:
            columns[name] = rhythm_of(sampled[name][0], fs, None, "wavelet", breaks).trusted_phase()
        elif drive.is_pulsed or name not in sampled:
            columns[name] = drive.phase(np.arange(len(values)) / fs, np.divide(breaks, fs))
        else:
            columns[name] = sampled[name][0]
    return np.column_stack(list(columns.values())), tuple(columns), drives
