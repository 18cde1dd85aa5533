"""A method's tables, put on the common time grid."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from .keys import coefficient_key, link_key, pair_key, ratio_key
from .series import Quantities, Series

DOUBTS = "(?:^|;)(?!correlated_residuals|gaps|slow|jumps|per_cycle|one_sideband|uncalibrated|apparent|protophase)[a-z]"
"""Any flag but those that the interval or the test allows for, and those that say what a kind of data can show."""
NEAREST = "nearest:"
"""Starts the name of a gradual quantity as the nearest row gives it, which is how baselines of version 0.1 read it."""
WITHOUT_LIMITS = "significant", "p_value", "slow_low", "slow_high"
Z95 = 1.959963984540054


@dataclass(frozen=True)
class Source:
    """Where a quantity stands in the tables. Its interval is ±1.96 ``sd``, or ``low`` to ``high``.

    With a ``flag``, the value is whether the column matches it. A ``gradual`` one goes straight from row to row.
    """

    table: str
    key_columns: tuple[str, ...]
    key: Callable[..., str]
    value: str
    sd: str | None = None
    flag: str | None = None
    gradual: bool = False

    @property
    def columns(self) -> list[str | None]:
        return [self.table, *self.key_columns, self.value, self.sd, "gradual" if self.gradual else None]


SOURCES = {
    "frequency": Source("frequency", ("oscillator",), str, "natural_hz", "natural_sd", gradual=True),
    "coefficient": Source("coefficients", ("oscillator", "term"), coefficient_key, "mean", "sd", gradual=True),
    "strength": Source("coupling", ("source", "target"), link_key, "strength", gradual=True),
    "direction": Source("direction", ("a", "b"), pair_key, "index", gradual=True),
    "noise": Source("noise", ("a", "b"), pair_key, "intensity"),
    "rate": Source("frequency", ("oscillator",), str, "mean_hz"),
    "link_found": Source("coupling", ("source", "target"), link_key, "significant"),
    "link_p": Source("coupling", ("source", "target"), link_key, "p_value"),
    "link_evidence": Source("coupling", ("source", "target"), link_key, "evidence"),
    "direction_found": Source("direction", ("a", "b"), pair_key, "significant"),
} | {
    name: Source("sync", ("a", "b", "ratio"), ratio_key, name)
    for name in ("p_sync", "locked", "supported", "threshold", "slips")
}


def on_grid(
    tables: Mapping[str, pd.DataFrame], wanted: Iterable[str], grid: Floats, sources: Mapping[str, Source] = SOURCES
) -> Quantities:
    """Every method is read alike: estimates and limits go straight from row to row, and are level beyond the ends.

    Tests, verdicts and flags are those of the nearest row, and so is an estimate whose other neighbour is missing.
    """
    quantities = {}
    for name in wanted:
        source = sources[name]
        table = tables.get(source.table)
        if table is None or table.empty or source.value not in table:
            continue
        table = table if "time" in table else table.assign(time=0.0)  # It is of the whole record.
        times, row = np.unique(table["time"].to_numpy(dtype=float), return_inverse=True)
        places: dict[tuple[str, ...], int] = {}
        labels = zip(*(table[column].tolist() for column in source.key_columns), strict=True)
        column = [places.setdefault(label, len(places)) for label in labels]
        parts = _parts(table, source)
        data = np.full((len(times), len(places), parts.shape[1]), np.nan)
        data[row, column] = parts
        nearest = np.searchsorted((times[1:] + times[:-1]) / 2, grid, side="right")
        quantities[name] = held = Series(tuple(source.key(*label) for label in places), data[None, nearest])
        if source.gradual:
            quantities[name] = Series(held.keys, _between_rows(times, data, grid, held.data))
            if not np.allclose(quantities[name].data, held.data, rtol=1e-9, atol=0, equal_nan=True):
                quantities[NEAREST + name] = held
        if "flags" in table and "flagged" not in quantities:
            flagged = np.bincount(row, _matches(table["flags"], DOUBTS)) > 0
            quantities["flagged"] = Series(("any",), flagged[nearest].astype(float).reshape(1, -1, 1, 1))
    return quantities


def _between_rows(times: Floats, data: Floats, grid: Floats, nearest: Floats) -> Floats:
    place = np.interp(grid, times, np.arange(len(times))).round(9)
    before, after = data[np.floor(place).astype(int)], data[np.ceil(place).astype(int)]
    straight = before + (place % 1)[:, None, None] * (after - before)
    return np.where(np.isnan(straight), nearest, straight)


def _matches(column: pd.Series, pattern: str) -> Floats:
    texts = column.tolist()
    found = {text: isinstance(text, str) and bool(re.search(pattern, text)) for text in set(texts)}
    return np.array([found[text] for text in texts], float)


def _parts(table: pd.DataFrame, source: Source) -> Floats:
    def numbers(column: str) -> Floats:
        return table[column].to_numpy(dtype=float) if column in table else np.full(len(table), np.nan)

    if source.flag:
        return _matches(table[source.value], source.flag)[:, None]
    value = numbers(source.value)
    if source.sd is None and (source.value in WITHOUT_LIMITS or "low" not in table):
        return value[:, None]
    if source.sd is None:
        return np.column_stack([value, numbers("low"), numbers("high")])
    half = Z95 * numbers(source.sd)
    return np.column_stack([value, value - half, value + half])
