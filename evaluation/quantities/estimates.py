"""A method's tables, put on the common time grid."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...simulators.spec import Floats
from .keys import coefficient_key, link_key, pair_key, ratio_key
from .series import Quantities, Series

DOUBTS = "(?:^|;)(?!correlated_residuals|gaps|slow|jumps|per_cycle|one_sideband)[a-z]"
"""Any flag but those that the interval or the test allows for, and those that say what a kind of data can show."""
Z95 = 1.959963984540054


@dataclass(frozen=True)
class Source:
    """Where a quantity stands in the tables. Its interval is ±1.96 ``sd``, or ``low`` to ``high``.

    With a ``flag``, the value is whether the column names it.
    """

    table: str
    key_columns: tuple[str, ...]
    key: Callable[..., str]
    value: str
    sd: str | None = None
    flag: str | None = None

    @property
    def columns(self) -> list[str | None]:
        return [self.table, *self.key_columns, self.value, self.sd]


SOURCES = {
    "frequency": Source("frequency", ("oscillator",), str, "natural_hz", "natural_sd"),
    "coefficient": Source("coefficients", ("oscillator", "term"), coefficient_key, "mean", "sd"),
    "strength": Source("coupling", ("source", "target"), link_key, "strength"),
    "direction": Source("direction", ("a", "b"), pair_key, "index"),
    "noise": Source("noise", ("a", "b"), pair_key, "intensity"),
    "rate": Source("frequency", ("oscillator",), str, "mean_hz"),
    "link_found": Source("coupling", ("source", "target"), link_key, "significant"),
    "link_p": Source("coupling", ("source", "target"), link_key, "p_value"),
    "direction_found": Source("direction", ("a", "b"), pair_key, "significant"),
} | {
    name: Source("sync", ("a", "b", "ratio"), ratio_key, name)
    for name in ("p_sync", "locked", "supported", "threshold", "slips")
}


def on_grid(
    tables: Mapping[str, pd.DataFrame], wanted: Iterable[str], grid: Floats, sources: Mapping[str, Source] = SOURCES
) -> Quantities:
    """Each grid time takes the estimate whose time is nearest, with its interval unchanged."""
    found = {}
    for name in wanted:
        source = sources[name]
        table = tables.get(source.table)
        if table is None or table.empty or source.value not in table:
            continue
        times, row = np.unique(table["time"].to_numpy(dtype=float), return_inverse=True)
        places: dict[tuple[str, ...], int] = {}
        labels = zip(*(table[column].tolist() for column in source.key_columns), strict=True)
        column = [places.setdefault(label, len(places)) for label in labels]
        parts = _parts(table, source)
        data = np.full((len(times), len(places), parts.shape[1]), np.nan)
        data[row, column] = parts
        nearest = np.searchsorted((times[1:] + times[:-1]) / 2, grid, side="right")
        found[name] = Series(tuple(source.key(*label) for label in places), data[None, nearest])
        if "flags" in table and "flagged" not in found:
            flagged = np.bincount(row, table["flags"].str.contains(DOUBTS).to_numpy(dtype=float)) > 0
            found["flagged"] = Series(("any",), flagged[nearest].astype(float).reshape(1, -1, 1, 1))
    return found


def _parts(table: pd.DataFrame, source: Source) -> Floats:
    def numbers(column: str) -> Floats:
        return table[column].to_numpy(dtype=float) if column in table else np.full(len(table), np.nan)

    if source.flag:
        return np.asarray(table[source.value].astype(str).str.contains(source.flag), dtype=float)[:, None]
    value = numbers(source.value)
    if source.sd is None and (source.value in ("significant", "p_value") or "low" not in table):
        return value[:, None]
    if source.sd is None:
        return np.column_stack([value, numbers("low"), numbers("high")])
    half = Z95 * numbers(source.sd)
    return np.column_stack([value, value - half, value + half])
