"""The CSV files in which data go to another program, and in which its tables come back."""

import csv
import io
import re
from pathlib import Path

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...inference import InputError
from .tables import NUMBERS, VERDICTS


def write_data(path: Path, data: Floats) -> None:
    """The columns are ``p1``, ``p2`` and so on, or ``p1_1``, ``p1_2`` for the variables of states."""
    names = ["p" + "_".join(str(k + 1) for k in place) for place in np.ndindex(data.shape[1:])]
    pd.DataFrame(data.reshape(len(data), -1), columns=names).to_csv(path, index=False, na_rep="NaN")


def read_tables(folder: Path) -> dict[str, pd.DataFrame]:
    """Each by the name of its file. Hidden files, such as those that macOS adds to an archive, are passed over."""
    paths = (path for path in sorted(folder.iterdir()) if path.suffix.lower() == ".csv" and path.name[0] not in ".~")
    return {path.stem.lower(): _table(path) for path in paths}


def _table(path: Path) -> pd.DataFrame:
    from ...analysis.readers.tables.cells import decimal_mark, is_remark, tidy, to_number  # Slow to import.
    from ...analysis.readers.tables.encoding import find_encoding

    try:
        text = path.read_text(find_encoding(path, None)[0])
        lines = [line for line in text.splitlines() if tidy(line).strip(",;\t") and not is_remark(line)]
        lines = lines[1:] if lines and re.fullmatch("sep=.", lines[0]) else lines
        delimiter = max(",;\t|", key=lines[0].count) if lines else ","
        rows = list(csv.reader(io.StringIO("\n".join(lines)), delimiter=delimiter, skipinitialspace=True, strict=True))
    except (OSError, csv.Error) as error:
        raise InputError(f"{path.name} cannot be read as a CSV table ({error})") from None
    names, *rows = [[tidy(cell) for cell in row] for row in rows or [[]]]
    for number, row in enumerate(rows, 1):
        if any(row[len(names) :]) or any(names[len(row) :]):
            raise InputError(f"row {number} of {path.name} has {len(row)} cells, and its heading has {len(names)}")
    columns = {name.lower(): [row[k] for row in rows] for k, name in enumerate(names) if name}
    if len(columns) < sum(map(bool, names)):
        raise InputError(f"two columns of {path.name} have the same name")
    table, numeric = pd.DataFrame(columns, dtype=object), [name for name in columns if name in NUMBERS - {*VERDICTS}]
    cells = {cell for name in numeric for cell in columns[name]}
    decimal = "." if not any("," in cell for cell in cells) else decimal_mark(cells) or ".,"[delimiter != ","]
    values = {cell: to_number(cell, decimal) for cell in cells}
    for name in numeric:
        if faulty := [cell for cell in columns[name] if values[cell] is None]:
            raise InputError(f"{faulty[0]!r} in the column {name} of {path.name} is not a number")
        table[name] = [values[cell] for cell in columns[name]]
    return table
