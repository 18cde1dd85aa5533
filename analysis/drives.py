"""The known drives of a recording: channels, periods and the times of pulses."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np

from ..common.arrays import Floats
from ..common.messages import Option
from ..common.units import PERIOD, time_text
from ..inference import InputError
from ..inference.rhythm.drives import Drive, by_name, sampled_drive, timed_drive
from .kinds import RADIANS_IN, looks_like_degrees, stated_angle
from .names import match
from .readers.recording import Channel
from .spelling import seconds_of


def listed_drivers(drivers: Any, known: Mapping[str, str]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Each driver with its period or None; and the marks of those that were given as a file or as times."""
    listed_by_name, pulses = {}, {}
    for name, given in ((name.strip(), given) for name, given in by_name(drivers, "'170min'").items()):
        if given is None and name not in known and PERIOD.fullmatch(name) and not name.isdecimal():
            name, given = "drive" if "drive" not in listed_by_name else f"drive {name}", name
        if given is None:
            try:
                name = match(name, known)
            except InputError as error:
                raise InputError(
                    error, ". For a drive that was not recorded, give ", Option("drivers", {name: "PERIOD"})
                ) from None
        elif name.casefold() in map(str.casefold, known):
            raise InputError(
                f"the recording holds {name!r} already; give ", Option("drivers", [name]), " alone, or another name"
            )
        elif np.ndim(given) or isinstance(given, PathLike) or (isinstance(given, str) and not PERIOD.fullmatch(given)):
            pulses[name], given = given, None
        listed_by_name[name] = given
    return listed_by_name, pulses


def drive_of(name: str, period: Any, channel: Channel | None, times: Floats | None, duration: float) -> Drive | None:
    """None stands for a signal. A ``period`` such as ``170min@140min`` is of pulses, and says when they start."""
    if times is not None:
        return timed_drive(name, times, duration)
    if channel is None:
        period, at, first = period.partition("@") if isinstance(period, str) else (period, "", "")
        drive = timed_drive(name, seconds_of("drivers", period), duration)
        return timed_drive(name, drive.times + seconds_of("drivers", first), duration) if at else drive
    unit = stated_angle(channel) or ("degrees" if looks_like_degrees(channel.parted) else "radians")
    drive = sampled_drive(name, channel.values * RADIANS_IN[unit], channel.fs, channel.breaks)
    if drive and channel.times is not None:
        return replace(drive, times=np.interp(drive.times * channel.fs, np.arange(len(channel.times)), channel.times))
    return drive


def drive_text(drive: Drive) -> str:
    period = time_text(float(np.median(np.diff(drive.times))))
    return f"a drive of pulses {period} apart" if drive.is_pulsed else f"a drive with a period of {period}"
