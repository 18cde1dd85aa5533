"""Named vectors as a recording, whether they are a table's columns or a file's arrays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ...common.arrays import Floats
from ...common.messages import Message, Option
from ...common.units import sampling_text
from ...inference import InputError
from .clock import Clock, check_rate
from .headings import short_names, unit_of
from .recording import MAX_CHANNELS, Channel, ReadOptions, Recording, distinct_names


@dataclass(frozen=True)
class StoredChannel:
    """``fs`` is the rate that the file states for it. ``clock(fs)`` reads its times, given any rate that is known."""

    name: str
    values: Callable[[], Floats]
    fs: float | None = None
    clock: Callable[[float | None], Clock] | None = None
    unit: str = ""
    aliases: tuple[str, ...] = ()
    breaks: tuple[int, ...] = ()
    spare: bool = False
    in_trials: bool = False


def series_recording(
    source: str, series: Sequence[StoredChannel], options: ReadOptions, notes: Sequence[str] = (), stated_by: str = ""
) -> Recording:
    """``stated_by`` names the part of the file that states the rates, if that is beyond doubt."""
    if len(series) > MAX_CHANNELS and not stated_by:
        raise InputError(f"{source} has {len(series):,} channels and the limit is {MAX_CHANNELS:,}")
    named = dict(zip(distinct_names([stored.name for stored in series]), series, strict=True))
    aliases = short_names(list(named)) | {alias: name for name, stored in named.items() for alias in stored.aliases}
    has_one_rate = len({stored.fs for stored in series}) == 1

    @cache
    def channel(name: str) -> Channel:
        stored = named[name]
        given = options.own_rate(name, *(alias for alias, meant in aliases.items() if meant == name))
        if options.times == "ignore" and not stated_by:
            fs = given or options.fs or stored.fs
        else:
            if stored.fs is not None:
                check_rate(stored.fs, given or (options.fs if has_one_rate or stated_by else None), stated_by or source)
            fs = stored.fs or given or options.fs
        if stored.clock and options.times != "ignore":
            clock = stored.clock(fs)
        elif fs is not None and 0 < fs < np.inf:
            clock = Clock(fs)
        else:
            raise InputError(f"{source} does not give the sampling rate of {name!r}; give ", Option("fs", "HZ"))
        values = np.array(stored.values(), dtype=float)
        return Channel(
            values, unit=unit_of(name, stored.unit), breaks=stored.breaks, in_trials=stored.in_trials, **vars(clock)
        )

    return Recording(
        list(named), channel, [*notes], aliases, frozenset(n for n, stored in named.items() if stored.spare)
    )


def unpacked(name: str, channel: Channel, rows: int, is_timed: bool) -> Channel:
    """A table's column at its own rate, if it fills only every k-th of the ``rows``, or exactly the first k-th of them.

    In a table that ``is_timed``, each row says when its values were taken, and the second kind has simply stopped.
    """
    filled = np.flatnonzero(~np.isnan(channel.values))
    if channel.times is not None or not 16 < len(filled) <= (rows + 1) / 2 or np.ptp(channel.values[filled]) == 0:
        return channel
    every, count = int(np.gcd.reduce(np.diff(filled))), int(filled[-1]) + 1
    if every > 1:
        values = channel.values[filled[0] % every :: every]
        return replace(channel, values=values, fs=channel.fs / every)
    share = round(rows / count)
    if is_timed or share < 2 or abs(rows / share - count) > 1:
        return channel
    assumed = Message(
        f"{name} fills exactly 1/{share} of the rows, and was taken to last as long as the others, at "
        f"{sampling_text(channel.fs / share)}. If it stopped early instead, give ",
        Option("fs", {None: channel.fs, name: channel.fs}),
        ".",
    )
    return replace(channel, values=channel.values[:count], fs=channel.fs / share, assumed=(*channel.assumed, assumed))
