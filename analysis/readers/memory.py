"""Recordings that are in memory already: a DataFrame, an array, arrays by name, or MNE's objects."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...common.checks import real_array
from ...inference import InputError
from .extras import is_from_mne, mne_recording
from .headings import TIME_NAME, may_be_time
from .recording import ReadOptions, Recording, distinct_names
from .tables.table import Table
from .tables.trials import read_rows
from .variables import variables_recording

NAME = "the recording"


def read_memory(data: Any, options: ReadOptions) -> Recording:
    if is_from_mne(data):
        return mne_recording(NAME, data, options)
    if isinstance(data, pd.DataFrame):
        return _frame(data, options)
    listed: list[Any] = list(data) if isinstance(data, list | tuple) else []
    if listed and all(getattr(item, "ndim", 0) == 2 for item in listed):
        return _trials(listed, options)
    if listed and len(listed) < np.size(listed[0]) and np.ndim(listed[0]) < 2:  # Channels, whose lengths may differ.
        data = {str(number): values for number, values in enumerate(listed, 1)}
    elif isinstance(data, np.ndarray) and data.dtype.names:
        data = {name: data[name] for name in data.dtype.names}
    if not isinstance(data, Mapping):
        if not isinstance(data, np.ndarray | list | tuple):
            raise InputError(f"the recording must be a file, a DataFrame or arrays, not {type(data).__name__}")
        if (values := real_array(NAME, data)).ndim not in (2, 3):
            raise InputError(
                f"an array must have shape (samples, channels) or (trials, channels, samples), not {values.shape}"
            )
        data = {"data": values} if values.ndim == 3 or min(values.shape) > 1 else {"1": values.ravel()}
        return variables_recording(NAME, data, options, least=0)
    names = distinct_names([str(name) for name in data])
    arrays = {name: real_array(repr(name), values) for name, (_, values) in zip(names, data.items(), strict=True)}
    for name, values in arrays.items():
        if values.ndim != 1:
            raise InputError(f"{name!r} must be one channel, of shape (samples,), not {values.shape}")
    return variables_recording(NAME, arrays, options, least=0)


def _trials(trials: Any, options: ReadOptions) -> Recording:
    if all(isinstance(trial, pd.DataFrame) for trial in trials):
        return _frame(pd.concat(trial.assign(trial=k) for k, trial in enumerate(trials, 1)), options)
    if len({min(np.shape(trial)) for trial in trials}) > 1:
        raise InputError("every trial must have the same number of channels")
    return variables_recording(NAME, {"data": [real_array(NAME, trial) for trial in trials]}, options, least=0)


def _frame(frame: pd.DataFrame, options: ReadOptions) -> Recording:
    """It is read as a file's table is. An index of dates, of durations or named as time counts as a column."""
    if list(frame.index.names) == ["trial", "time"]:
        frame = frame.reset_index(allow_duplicates=True)
    if frame.index.dtype.kind in "mM" or TIME_NAME.fullmatch(name := str(frame.index.name)) or may_be_time(name):
        frame = frame.reset_index(names=str(frame.index.name or "time"), allow_duplicates=True)
    names, cells = [str(name) for name in frame.columns], frame.set_axis(range(frame.shape[1]), axis="columns")
    cells = cells.reset_index(drop=True)
    for column, dtype in enumerate(cells.dtypes):
        if dtype.kind in "mM":
            names[column], cells[column] = "time (s)", (cells[column] - cells[column].min()).dt.total_seconds()
        elif dtype.kind in "fiucb":
            cells[column] = real_array(f"column {names[column]!r}", cells[column])
        else:
            cells[column] = cells[column].astype(object).where(cells[column].notna(), np.nan)
    if cells.isna().to_numpy().all():
        raise InputError("the DataFrame holds no values")
    table = Table("the DataFrame", names, [""] * len(names), cells, ".", lambda row: f"row {row}", [])
    return read_rows(table, options)
