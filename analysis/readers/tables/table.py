"""A table of cells as a recording: which column is time, and which are channels."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd

from ....common.arrays import Floats
from ....common.messages import Option
from ....inference import InputError
from ..clock import Clock, clock_from, is_ramp, keeps_time, rises
from ..event_times import are_events, events_recording
from ..headings import COUNTER, SAYS_TIME, TIME_NAME, may_be_time, short_names, time_scale, unit_of
from ..recording import Channel, ReadOptions, Recording, distinct_names
from ..series import unpacked
from ..stamps import CLOCK, DATE, seconds_from_stamps
from .cells import is_stamp, is_value, tidy, to_number


@dataclass(frozen=True)
class Table:
    """``place(row)`` says where a row of ``cells`` stands in the file. ``fs`` is a rate that the file states."""

    file: str
    names: list[str]
    units: list[str]
    cells: pd.DataFrame
    decimal: str
    place: Callable[[int], str]
    notes: list[str]
    fs: float | None = None

    def numbers(self, column: int) -> Floats:
        cells = self.cells.iloc[:, column]
        if cells.dtype.kind in "fiu":
            return cells.to_numpy(dtype=float)
        filled = np.where(cells.isna(), np.nan, cells.astype(object)).tolist()
        parsed = [to_number(cell, self.decimal) if isinstance(cell, str) else cell for cell in filled]
        if None in parsed:
            row = parsed.index(None)
            raise InputError(
                f"{self.place(int(cells.index[row]))}: {cells.iloc[row]!r} in column "
                f"{self.names[column] or column + 1!r} is not a number; correct it, or leave it empty"
            )
        return np.array(parsed, dtype=float)

    def head(self, column: int) -> list[str]:
        return [str(cell) for cell in self.cells.iloc[:, column].dropna().head(50)]

    def times(self, column: int) -> tuple[Floats, str]:
        """A column of numbers or of dates, and its unit if that is known."""
        if not is_stamp(self.head(column)[0]):
            return self.numbers(column), self.units[column]
        cells = self.cells.iloc[:, column].dropna()
        return seconds_from_stamps(cells, self.names[column], lambda row: self.place(int(cells.index[row])))[0], "s"

    def valued(self) -> list[int]:
        """The columns that hold values, but for a first that counts the rows."""
        columns = [i for i in range(len(self.names)) if any(map(is_value, self.head(i)))]
        return columns[1:] if len(columns) > 1 and self._counts_rows(columns[0]) else columns

    def _counts_rows(self, column: int) -> bool:
        cells = self.cells.iloc[:, column]
        named = COUNTER.fullmatch(self.names[column])
        return bool(named and cells.dtype.kind in "fiu" and (cells.diff().dropna() == 1).all())


def table_recording(table: Table, options: ReadOptions) -> Recording:
    columns = table.valued()
    if events := _events(table, columns, options):
        return events
    words = [name for i, name in enumerate(table.names) if name and not any(map(is_value, table.head(i)))]
    notes = [*table.notes, *(f"Column {name!r} holds no numbers and was left out." for name in words)]
    clocks = [i for i in columns if TIME_NAME.fullmatch(table.names[i]) or is_stamp(table.head(i)[0])]
    columns, filled = [i for i in columns if i not in clocks], table.cells.notna().any(axis="columns").to_numpy()
    # With times, an empty row is just that. Without, it may be a missing sample.
    dense = replace(table, cells=table.cells[filled])
    clock = _clock(dense, clocks, options) if clocks and options.times != "ignore" else None
    fs = clock.fs if clock else options.fs or table.fs
    ramps = [i for i in columns if _is_time(dense, i, fs, is_first=not clocks and i == columns[0])]
    if ramps and fs is None and _may_be_events(dense, columns, ramps[0]):
        ramps = []
    table = dense if clocks or ramps else replace(table, cells=table.cells.iloc[: np.flatnonzero(filled)[-1] + 1])
    if empty := len(table.cells) - int(filled.sum()):
        notes.append(f"{empty} rows with empty cells only were taken for missing samples.")
    # A ramp under another name is no reason to doubt a rate that is given.
    if ramps and fs is None and options.times != "ignore":
        clock = _clock(table, ramps, options)
    places = dict(zip(distinct_names([table.names[i] for i in columns]), columns, strict=True))
    aliases = short_names(list(places))
    if clock is None and fs:
        clock = Clock(fs)
        if table.fs and abs(fs / table.fs - 1) > 1e-3:
            notes.append(f"{table.file} states a rate of {table.fs:g} Hz, but the {fs:g} Hz that you gave were used.")

    @cache
    def channel(name: str) -> Channel:
        if places[name] in ramps:
            raise InputError(f"column {name!r} holds the time; leave it out of ", Option("channels"))
        values, unit = table.numbers(places[name]), unit_of(name, table.units[places[name]])
        if fs := options.own_rate(name, *(alias for alias, meant in aliases.items() if meant == name)):
            every = max(int(np.gcd.reduce(np.diff(filled := np.flatnonzero(~np.isnan(values))))), 1)
            return Channel(values[filled[0] % every : filled[-1] + 1 : every], fs, unit)
        if clock is None:
            if_events = ". If it holds the times of events, give ", Option("input", "events")
            raise InputError(
                f"{table.file} has no column of times in use, so the sampling rate of {name!r} is unknown; give ",
                Option("fs", "HZ"),
                *if_events * rises(values[np.isfinite(values)]),
            )
        return unpacked(name, Channel(values, unit=unit, **vars(clock)), len(values), bool(clocks or ramps))

    spare = frozenset(name for name, column in places.items() if column in ramps)
    return Recording(list(places), channel, notes, aliases, spare)


def _events(table: Table, columns: list[int], options: ReadOptions) -> Recording | None:
    """From a column of times for each oscillator, or from one of times beside one of labels."""
    if options.kind != "events" and not all(is_stamp(table.head(i)[0]) or _starts_rising(table, i) for i in columns):
        return None
    for label in (i for i in range(len(table.names)) if len(columns) == 1 and table.head(i) and i != columns[0]):
        labels = table.cells.iloc[:, label][table.cells.iloc[:, columns[0]].notna()].fillna("").astype(str).map(tidy)
        if not is_value(table.head(label)[0]) and 1 < labels.nunique() <= len(labels) / 3:
            times, unit = replace(table, cells=table.cells.loc[labels.index]).times(columns[0])
            names, unit = labels[labels != ""].unique().tolist(), unit_of(table.names[columns[0]], unit)
            parts = [times[labels == name] for name in names]
            return events_recording(table.file, names, parts, [unit] * len(names))
    if options.kind != "events" and len({is_stamp(table.head(i)[0]) for i in columns}) != 1:
        return None
    names, read = [table.names[i] for i in columns], [table.times(i) for i in columns]
    if options.kind == "events" and any(np.nanmin(numbers) == 0 and np.nanmax(numbers) == 1 for numbers, _ in read):
        return None  # These are trains of 0 and 1.
    times, units = [numbers for numbers, _ in read], [unit for _, unit in read]
    return events_recording(table.file, names, times, units) if are_events(names, times, options) else None


def _starts_rising(table: Table, column: int) -> bool:
    head = [to_number(cell, table.decimal) or to_number(cell, ".") or 0.0 for cell in table.head(column)]
    return len(head) > 2 and bool(np.mean(np.diff(head) >= 0) > 0.9)


def _may_be_events(table: Table, columns: list[int], ramp: int) -> bool:
    """Steady events make a ramp too, but its steps scatter in a way that rounding does not explain."""
    if may_be_time(table.names[ramp]) or not all(_starts_rising(table, i) for i in columns):
        return False
    steps = np.diff(table.numbers(ramp))
    return len(np.unique((steps / steps.mean()).round(3))) > 3


def _is_time(table: Table, column: int, fs: float | None, is_first: bool) -> bool:
    """For a column whose name leaves that open."""
    name = table.names[column]
    if not _starts_rising(table, column):
        return False
    try:
        values = table.numbers(column)
    except InputError:
        return False
    if SAYS_TIME.search(name):
        return rises(values)
    return is_ramp(values) if may_be_time(name) else (is_first or fs is not None) and keeps_time(values, fs)


def _clock(table: Table, columns: list[int], options: ReadOptions) -> Clock:
    """From the finest of these columns, or from one of dates with one of clock times."""

    def place(row: int) -> str:
        return table.place(int(table.cells.index[row]))

    days = [i for i in columns if re.fullmatch(rf"{DATE.pattern}(T00:00:00\.0+)?", tidy(table.head(i)[0]), re.I)]
    hours = [i for i in columns if CLOCK.fullmatch(tidy(table.head(i)[0]))]
    column = max(columns, key=lambda i: (len(set(table.head(i))), is_stamp(table.head(i)[0]) or bool(_scale(table, i))))
    name, cells = table.names[column], table.cells.iloc[:, column]
    what = f"column {name or column + 1!r}"
    if not is_stamp(table.head(column)[0]):
        return clock_from(table.numbers(column), what, _scale(table, column), options.fs, options.times, place)
    if days and column in hours:
        cells = table.cells.iloc[:, days[0]].astype(str).str.replace(r"T00.*", "", regex=True) + " " + cells.astype(str)
    times, assumed = seconds_from_stamps(cells, name, place)
    return replace(clock_from(times, what, 1.0, options.fs, options.times, place), assumed=assumed)


def _scale(table: Table, column: int) -> float | None:
    return time_scale(table.names[column], table.units[column])
