"""The tables of a user's method, checked and filled in."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...common.errors import unknown
from ...common.terms import parse_terms
from ...inference import InputError
from ...inference.model.ratios import parse_ratio
from ..scoring.catalogue import SOURCES

REQUIRED = {
    "frequency": ("oscillator", "natural_hz"),
    "coefficients": ("oscillator", "term", "mean"),
    "coupling": ("source", "target"),
    "direction": ("a", "b", "index"),
    "noise": ("a", "b", "intensity"),
    "sync": ("a", "b", "ratio", "p_sync"),
}
OSCILLATORS = ("oscillator", "source", "target", "a", "b")
VERDICTS = ("significant", "locked")
NUMBERS = {
    "time",
    "low",
    "high",
    "noise_floor",
    *(name for source in SOURCES.values() for name in (source.value, source.sd) if name),
}
NUMBERS -= {"supported"}  # It is our own verdict, which rests on flags that users' tables do not have.


def checked_tables(tables: Any, size: int, duration: float) -> dict[str, pd.DataFrame]:
    """Raises InputError for anything that would otherwise be scored wrongly."""
    if not isinstance(tables, Mapping):
        raise InputError(f"it must return a dict of tables, not {type(tables).__name__}")
    checked = {}
    for name, content in tables.items():
        if name not in REQUIRED:
            raise InputError(unknown("table", str(name), REQUIRED))
        try:
            if len(table := pd.DataFrame(content)):
                checked[name] = _checked(name, table, size, duration)
        except (ValueError, TypeError) as error:
            raise InputError(f"table {name}: {error}") from None
    return checked


def _checked(name: str, table: pd.DataFrame, size: int, duration: float) -> pd.DataFrame:
    if missing := [column for column in REQUIRED[name] if column not in table]:
        raise ValueError(f"it has no column {missing[0]}")
    table = table.assign(time=table["time"] if "time" in table else duration / 2)
    keys = [column for column in table if column in (*OSCILLATORS, "term", "ratio")]
    table = table[[column for column in table if column in (*keys, *NUMBERS, *VERDICTS)]].copy()
    for column in table:
        if column in OSCILLATORS:
            table[column] = table[column].map({value: _oscillators(value, size) for value in table[column].unique()})
        elif column in VERDICTS:
            table[column] = (
                table[column].map({value: _verdict(value, column) for value in table[column].unique()}).eq(True)
            )
        elif column in NUMBERS:
            table[column] = pd.to_numeric(table[column]).astype(float).replace([np.inf, -np.inf], np.nan)
    if not table["time"].between(0, duration).all():
        raise ValueError(f"times must be seconds from 0 to {duration:g}")
    for column in (column for column in ("p_value", "p_sync") if column in table):
        if not table[column].dropna().between(-1e-9, 1 + 1e-9).all():
            raise ValueError(f"{column} must lie between 0 and 1")
    if "term" in table:
        table["term"] = table["term"].map({text: _term(text, size) for text in table["term"].unique()})
    if "b" in table and (table["a"].astype(int) > table["b"].astype(int)).any():
        raise ValueError("a must be the lower number of a pair")
    if "ratio" in table:
        table["ratio"] = ["{}:{}".format(*parse_ratio(text)) for text in table["ratio"]]
        table["locked"] = table["locked"] if "locked" in table else table["p_sync"] > 0.5
    if "p_value" in table and "significant" not in table:
        table["significant"] = table["p_value"] <= 0.05
    if table.duplicated(["time", *keys]).any():
        raise ValueError(f"two rows have the same time and {', '.join(keys)}")
    return table


def _oscillators(value: Any, size: int) -> str:
    numbers = sorted(float(part) for part in str(value).split("+"))
    if not all(number in range(1, size + 1) for number in numbers):
        raise ValueError(f"oscillators are numbered from 1 to {size}, not {value}")
    return "+".join(f"{number:g}" for number in numbers)


def _verdict(value: Any, column: str) -> bool:
    """One that is missing is no."""
    text = "" if pd.isna(value) else re.sub(r"[.,]0+$", "", str(value).lower())
    if text not in ("true", "t", "yes", "1", "false", "f", "no", "0", "", "na", "nan"):
        raise ValueError(f"{column} must be true or false, or 1 or 0, not {value!r}")
    return text in ("true", "t", "yes", "1")


def _term(text: str, size: int) -> str:
    (term, *others) = parse_terms(text, size)
    if others:
        raise ValueError(f"write the term {text} as a sine or a cosine")
    return str(term)
