"""Where the names, the units and the data stand in the first rows of a table."""

import re
from collections import Counter
from dataclasses import dataclass

from .cells import MISSING, is_value, tidy

_UNIT = re.compile(
    r"[(\[].*[)\]]|[mµμunk]?(s|V|A|g|m|Pa)|(milli)?sec(ond)?s?|min(utes)?|h(rs?|ours)?|d(ays)?|"
    r"rad(ians?)?|deg(rees)?|cycles|samples|°C?|%|Hz|bpm|mmHg|Volts|"
    r"cmH2O|a\.?u\.?|[mM]?[lL](/s|/min)?|Ohm|NU|units?|-|",
)
_RATE = re.compile(
    r"[#% ]*(?:sampl(?:e|ing)[ _]?(?:rate|freq(?:uency)?)|fs|srate)(?: ?[(\[]Hz[)\]])?[ :=]+(\d+(?:\.\d+)?) ?(k?Hz)?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Layout:
    """``start`` is the first row of data. A name or a unit that the table lacks is empty."""

    start: int
    names: list[str]
    units: list[str]
    notes: list[str]
    fs: float | None
    """The rate that a remark above the table states."""


def find_layout(rows: list[list[str]]) -> Layout | None:
    """None if no rows hold numbers. Titles and remarks may stand above the names."""
    values = [{i for i, cell in enumerate(row) if is_value(cell)} for row in rows]
    typical = Counter(frozenset(columns) for columns in values[len(rows) // 2 :] if columns).most_common(1)
    if not typical:
        return None
    numeric = typical[0][0]
    width = len(next(row for row, columns in zip(rows[::-1], values[::-1], strict=True) if columns == numeric))

    def is_names(i: int) -> bool:
        return len(rows[i]) > max(numeric) and not values[i] and sum(map(bool, map(tidy, rows[i]))) > 1

    def is_data(i: int) -> bool:
        if (
            i
            and is_names(i - 1)
            and len(rows[i]) == len(rows[i - 1])
            and any("." in rows[i][k] for k in values[i] - numeric)
        ):
            return True  # It has a fraction in a column that ends early.
        if len(rows[i]) <= max(numeric) or not values[i] & numeric:
            return False
        if all(k in values[i] or tidy(rows[i][k]) in MISSING for k in numeric):
            return True
        # Text beside numbers is a flawed row of data, unless it reads as names do: time, 1, 2.
        cells = [tidy(rows[i][k]) for k in sorted(values[i])]
        return not _counts_up(cells) and (any(map(is_names, range(i))) or not all(map(str.isdigit, cells)))

    start = next((i for i in range(len(rows)) if is_data(i)), 0)
    # Numbers among the remarks, such as a date, come before the names.
    later = [i for i in range(start, min(start + 20, len(rows) - 1)) if is_names(i) and not _is_missing(rows[i])]
    if later and later[0] - start < 3 and any(map(is_data, range(later[0], len(rows)))):
        start = next(i for i in range(later[0], len(rows)) if is_data(i))
    while start and len(rows[start - 1]) == width and _is_missing(rows[start - 1]) and _says_missing(rows[start - 1]):
        start -= 1

    above = [[tidy(cell) for cell in row] for row in rows[:start] if any(map(tidy, row))]
    above = [[row[0].lstrip("#% "), *row[1:]] if row[0][:1] in "#%" else row for row in above]
    above = [row[1:] if len(row) == width + 1 and not row[0] else row for row in above]
    above = [row for row in above[-2:] if len(row) >= width - 1 and sum(map(bool, row)) >= min(2, len(numeric))]
    units, notes = [], []
    if len(above) == 2 and all(_UNIT.fullmatch(cell) for cell in above[1]):
        units = above.pop()
    names = above[-1] if above else []
    if not names and _counts_columns(rows[start], rows[start + 1 : start + 20]):
        names, start = [tidy(cell) for cell in rows[start]], start + 1
        notes.append(f"The first row ({', '.join(names)}) was taken for the channels' names.")
    if len(names) == width - 1 and tidy(rows[start][-1]):  # R writes no name above its row numbers.
        names = ["", *names]
    if any(names[width:]):
        width = len(names)
    return Layout(
        start, (names + [""] * width)[:width], (units + [""] * width)[:width], notes, _stated_rate(rows[:start])
    )


def _stated_rate(rows: list[list[str]]) -> float | None:
    rates = {
        float(match[1]) * (1000 if (match[2] or "").lower() == "khz" else 1)
        for row in rows
        if (match := _RATE.fullmatch(" ".join(row).strip()))
    }
    return rates.pop() or None if len(rates) == 1 else None


def _is_missing(row: list[str]) -> bool:
    return all(tidy(cell) in MISSING for cell in row)


def _says_missing(row: list[str]) -> bool:
    return any(tidy(cell).isalpha() for cell in row)


def _counts_up(cells: list[str]) -> bool:
    return len(cells) > 1 and any(cells == [str(first + i) for i in range(len(cells))] for first in (0, 1))


def _counts_columns(row: list[str], below: list[list[str]]) -> bool:
    """Whether a row reads 0, 1, 2 or 1, 2, 3 above rows of fractions, as names of numbered columns do."""
    fractions = any(re.search("[.,]", cell) for other in below for cell in other)
    return fractions and _counts_up([tidy(cell) for cell in row if tidy(cell)])
