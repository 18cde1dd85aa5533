"""A table of cells as a recording: which column is time, and which are channels."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd

from ....inference import InputError
from ....inference.arrays import Floats
from ..clock import TIME_NAME, clock_from, seconds_from_stamps, time_scale
from ..recording import Channel, Options, Recording, distinct_names
from .cells import is_stamp, is_value, to_number


@dataclass(frozen=True)
class Table:
    """``place(row)`` says where a row of ``cells`` stands in the file, for messages."""

    file: str
    names: list[str]
    units: list[str]
    cells: pd.DataFrame
    decimal: str
    place: Callable[[int], str]
    notes: list[str]

    def numbers(self, column: int) -> Floats:
        cells = self.cells.iloc[:, column]
        if cells.dtype.kind in "fiu":
            return cells.to_numpy(dtype=float)
        found = [
            to_number(cell, self.decimal) if isinstance(cell, str) else cell for cell in cells.fillna(np.nan).tolist()
        ]
        if None in found:
            row = found.index(None)
            raise InputError(
                f"{self.place(int(cells.index[row]))}: {cells.iloc[row]!r} in column "
                f"{self.names[column] or column + 1!r} is not a number; correct it, or leave it empty"
            )
        return np.array(found, dtype=float)

    def head(self, column: int) -> list[str]:
        return [str(cell) for cell in self.cells.iloc[:, column].dropna().head(50)]


def table_recording(table: Table, options: Options) -> Recording:
    columns = [i for i in range(len(table.names)) if any(map(is_value, table.head(i)))]
    notes = [*table.notes]
    notes += [
        f"Column {n!r} holds no numbers and was left out." for i, n in enumerate(table.names) if n and i not in columns
    ]
    clocks = [i for i in columns if TIME_NAME.fullmatch(table.names[i]) or is_stamp(table.head(i)[0])]
    filled = table.cells.notna().any(axis="columns").to_numpy()
    if clocks:  # With times, an empty row is just that. Without, it may be a missing sample.
        table = replace(table, cells=table.cells[filled])
    else:
        table = replace(table, cells=table.cells.iloc[: np.flatnonzero(filled)[-1] + 1])
        if empty := len(table.cells) - int(filled.sum()):
            notes.append(f"{empty} rows with empty cells only were taken for missing samples.")
    counters = [i for i in columns[:1] if i not in clocks and _counts_rows(table, i)]
    fs, uneven = options.fs, None
    if clocks and options.times != "ignore":
        fs, uneven = _clock(table, max(clocks, key=lambda i: len(set(table.head(i)))), options)
    elif fs is None:
        raise InputError(f"{table.file} has no column of times in use, so its sampling rate is unknown; give --fs HZ")
    columns = [i for i in columns if i not in clocks + counters]
    places = dict(zip(distinct_names([table.names[i] for i in columns]), columns, strict=True))
    rate = fs

    @cache
    def channel(name: str) -> Channel:
        values = table.numbers(places[name])
        steps = np.diff(values)
        if len(steps) > 1 and steps[0] > 0 and np.allclose(steps, 1 / rate, rtol=1e-3, atol=0):
            raise InputError(f"column {name!r} holds the time; name it 'time', or leave it out with --channels")
        return Channel(values, rate, table.units[places[name]].strip("()[]"), uneven)

    return Recording(list(places), channel, notes)


def _counts_rows(table: Table, column: int) -> bool:
    cells = table.cells.iloc[:, column]
    named = re.fullmatch(r"|#|n|no\.?|nr|row|index|samples?|unnamed: 0", table.names[column], re.IGNORECASE)
    return bool(named and cells.dtype.kind in "fiu" and (cells.diff().dropna() == 1).all())


def _clock(table: Table, column: int, options: Options) -> tuple[float, Floats | None]:
    def place(row: int) -> str:
        return table.place(int(table.cells.index[row]))

    if is_stamp(table.head(column)[0]):
        times, scale = seconds_from_stamps(table.cells.iloc[:, column], place), 1.0
    else:
        times, scale = table.numbers(column), time_scale(table.names[column], table.units[column])
    return clock_from(times, scale, options.fs, options.times, place)
