"""The times of marked events, from a file of their own."""

from pathlib import Path

import numpy as np

from ....inference import InputError
from ..arrays import read_arrays
from ..clock import rises
from ..event_times import marks_of
from ..headings import may_be_time
from ..physionet import read_beats
from ..recording import Marks, ReadOptions
from .exports import read_export
from .text import read_table


def read_marks(path: Path, name: str = "") -> Marks:
    """From the beats of a WFDB annotation file, or from a text table's column of this ``name`` or else of times."""
    if not path.is_file():
        raise InputError(f"there is no file {path}")
    if path.suffix.lower() == ".npy":
        recording = read_arrays(path, ReadOptions(kind="events"))
    elif path.suffix.lower() not in (".csv", ".txt", ".tsv") and path.with_suffix(".hea").is_file():
        return read_beats(path)
    else:
        recording = read_export(path, ReadOptions())
    if recording:
        if not isinstance(marks := recording.channel(recording.names[0]), Marks):
            raise InputError(f"{path.name} holds a signal, and not the times of events")
        return marks
    table = read_table(path, None)
    columns = {i: table.times(i) for i in table.valued()}
    rising = [i for i, (values, _) in columns.items() if rises(values[np.isfinite(values)])] or list(columns)
    column = max(rising, key=lambda i: (table.names[i].casefold() == name.casefold(), may_be_time(table.names[i])))
    values, unit = columns[column]
    return marks_of(table.names[column], values, path.name, unit)
