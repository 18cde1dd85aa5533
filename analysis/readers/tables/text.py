"""Tables saved as text: CSV, TSV and columns set apart by spaces."""

import csv
import itertools
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO

import pandas as pd

from ....inference import InputError
from .cells import MISSING, decimal_mark, is_value
from .encoding import find_encoding
from .layout import find_layout
from .table import Table

DELIMITERS = ("\t", ";", "|", ",", " ")
HEAD_LINES = 400


def read_table(path: Path, encoding: str | None) -> Table:
    encoding, notes = find_encoding(path, encoding)
    with path.open(encoding=encoding) as file:
        head = [line[:100_000] for line in itertools.islice(file, HEAD_LINES)]
    delimiter = max(DELIMITERS, key=lambda mark: _fitness(head[len(head) // 2 :], mark))
    rows = [_split(line, delimiter) for line in head]
    layout = find_layout(rows)
    if layout is None:
        raise InputError(f"{path.name} has no rows of numbers" if head else f"{path.name} is empty")
    decimal = decimal_mark(cell for row in rows[layout.start :] for cell in row)
    if decimal is None:
        raise InputError(
            f"in {path.name} a comma could mark decimals or thousands, as in 1,234; save it with decimal points"
        )

    def data_lines(file: TextIO) -> Iterator[tuple[int, str]]:
        lines = itertools.islice(enumerate(file, 1), layout.start, None)
        return (
            (n, line)
            for n, line in lines
            if line.strip(" \t\n".replace(delimiter.strip(" "), "")) and not _is_remark(line)
        )

    def place(row: int) -> str:
        with path.open(encoding=encoding) as file:
            return f"{path.name}, line {next(itertools.islice(data_lines(file), row, None), ('?',))[0]}"

    width = len(layout.names)
    with path.open(encoding=encoding) as file, warnings.catch_warnings():
        warnings.simplefilter("ignore", pd.errors.DtypeWarning)  # Columns with text are read cell by cell later.
        warnings.simplefilter("error", pd.errors.ParserWarning)
        for _ in range(layout.start):
            file.readline()
        try:
            cells = pd.read_csv(
                _WithoutRemarks(file),  # pyright: ignore[reportArgumentType, reportCallIssue]
                sep=r"\s+" if delimiter == " " else delimiter,
                names=range(width + 1),
                index_col=False,
                decimal=decimal if decimal != delimiter else ".",
                skipinitialspace=True,
                na_values=MISSING,
                keep_default_na=False,
            )
        except (pd.errors.ParserError, pd.errors.ParserWarning):
            cells = None
    # A row that is too short shows only as missing values, and one with a cell too many fills the spare column.
    if cells is None or cells[width].notna().any() or cells[width - 1].isna().any():
        with path.open(encoding=encoding) as file:
            for number, line in data_lines(file):
                row = _split(line, delimiter)
                if any(row[width:]) or (any(row) and len(row) < width and delimiter == " "):
                    raise InputError(f"{path.name}, line {number}: {len(row)} cells in a table of {width} columns")
    if cells is None:
        raise InputError(f"cannot read {path.name} as a table; look for a quotation mark that is never closed")
    cells, notes = cells.iloc[:, :width], notes + layout.notes
    return Table(path.name, layout.names, layout.units, cells, decimal, place, notes, layout.fs)


class _WithoutRemarks:
    """A text file less its lines that start with #. pandas would cut lines at any #, as in ``#N/A``."""

    def __init__(self, file: TextIO) -> None:
        self._file = file

    def __iter__(self) -> Iterator[str]:
        return iter(self._file)

    def read(self, size: int = -1) -> str:
        while text := self._file.read(size) + self._file.readline():
            if "#" in text:
                text = "".join(line for line in text.splitlines(True) if not _is_remark(line))
            if text:
                break
        return text


def _is_remark(line: str) -> bool:
    return line.startswith("#") and not line[1:2].isupper()


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line = line.strip().replace("\t", " ")
    return next(csv.reader([line.rstrip("\n").replace("\0", "")], delimiter=delimiter, skipinitialspace=True), [])


def _fitness(lines: list[str], delimiter: str) -> tuple[bool, float]:
    """Whether the delimiter gives several columns of values, and then what share of the cells are values."""
    rows = [_split(line, delimiter) for line in lines if line.strip()][:50]
    counts = [sum(map(is_value, row)) for row in rows]
    cells = sum(cell.strip() not in MISSING for row in rows for cell in row)
    return max(counts, default=0) > 1, sum(counts) / max(cells, 1)
