"""A method that ran elsewhere, on the exported records: a folder for each record, with the tables of its answer."""

from collections.abc import Iterator
from itertools import combinations, permutations
from pathlib import Path

import numpy as np
import pandas as pd

from ...inference import InputError
from ..configuration.scenario import Case
from ..quantities.keys import link_key, pair_key, ratio_key
from ..scoring.catalogue import FAMILIES, SOURCES
from .exchange import read_tables
from .tables import REQUIRED, checked_tables

NO_ANSWER = "there is no answer"


def read_answer(folder: Path, case: Case) -> dict[str, pd.DataFrame]:
    if not folder.is_dir() or not (tables := read_tables(folder)):
        raise InputError(NO_ANSWER)
    if not (checked := checked_tables(tables, case.system.size, case.sampling.duration)):
        raise InputError("its tables have no rows")
    return checked


def asked_for(case: Case) -> dict[str, list[str]]:
    """By table: the columns that the case scores, beside those that label a row."""
    asked: dict[str, list[str]] = {}
    for family in case.scoring.metrics:
        source = SOURCES[FAMILIES[family].quantities[0]]
        value = "p_value" if family in ("link_test", "unflagged") else source.value
        if source.table in REQUIRED and not source.flag and value not in asked.get(source.table, ()):
            asked.setdefault(source.table, []).append(value)
    return asked


def gaps_in(tables: dict[str, pd.DataFrame], case: Case) -> Iterator[str]:
    """What an answer lacks of that which the case scores."""
    duration = case.sampling.duration
    for name, columns in asked_for(case).items():
        if (table := tables.get(name)) is None:
            yield f"it has no {name}.csv"
            continue
        for column in columns:
            if column not in table or table[column].isna().any():
                yield f"{name}.csv has {'empty cells in the' if column in table else 'no'} column {column}"
        if lacking := [key for key in _scored_keys(name, case) if key not in _keys(name, table)]:
            yield f"{name}.csv has no row for {', '.join(lacking[:4])}{' and more' * (len(lacking) > 4)}"
        times = np.unique(table["time"])
        reach = max(1.5 * np.diff(times).max(), duration / 4) if len(times) > 1 else 0.6 * duration
        if abs(times[0] + times[-1] - duration) > reach:  # Long windows that slide leave both ends alike.
            yield f"the times in {name}.csv leave out a part of the record"


def _keys(name: str, table: pd.DataFrame) -> set[str]:
    source = next(source for source in SOURCES.values() if source.table == name)
    return {source.key(*row) for row in table[list(source.key_columns)].drop_duplicates().itertuples(index=False)}


def _scored_keys(name: str, case: Case) -> list[str]:
    numbers, scoring = [str(i + 1) for i in range(case.system.size)], case.scoring
    return {
        "frequency": list(scoring.oscillators) or numbers,
        "coupling": list(scoring.links) or [link_key(*ends) for ends in permutations(numbers, 2)],
        "direction": [pair_key(*pair) for pair in combinations(numbers, 2)],
        "sync": [ratio_key(*pair, ratio) for pair in combinations(numbers, 2) for ratio in scoring.ratios],
    }.get(name, [])
