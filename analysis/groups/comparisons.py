"""Tests between conditions, and against covariates."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from ...common.arrays import Floats
from .permutations import adjusted, correlated, draws, p_value, paired, unpaired
from .sample import Sample
from .summary import link_label

COLUMNS = ["measure", "by", "condition", "a", "b", "test", "subjects", "effect", "low", "high", "p_value"]
FEWEST = 2
MAX_LEVELS = 4
"""A covariate of more labels than this is only carried along."""


def tests_table(sample: Sample, alpha: float) -> pd.DataFrame:
    """``effect`` is b less a, the size of the difference of two functions, or a correlation."""
    # The share of significant windows grows with the length of a record, and is no property of the subject.
    each = {name: sample.values(name) for name in sample.measures if not name.startswith("significant:")}
    each |= {f"function:{link_label(*link)}": sample.functions(link) for link in sample.links}
    subjects = list(dict.fromkeys(member.subject for member in sample.members))
    rows, keys = [], pd.DataFrame(draws(len(subjects)), columns=pd.Index(subjects))
    for measure, values in each.items():
        by_condition = {condition: sample.by_subject(values, condition) for condition in sample.conditions}
        if (
            not any(len(subjects) for subjects in by_condition.values())
            or not np.ptp(pd.concat(by_condition.values()).to_numpy(), axis=0).any()
        ):
            continue
        for a, b in combinations(by_condition, 2):
            rows += [
                (measure, "condition", "", a, b, *test) for test in _compared(by_condition[a], by_condition[b], keys)
            ]
        rows += [
            (measure, *test)
            for condition in by_condition
            for test in _against_covariates(sample, condition, by_condition[condition], keys)
        ]
    table = pd.DataFrame([(*row[:-1], p_value(row[-1])) for row in rows], columns=pd.Index(COLUMNS))
    together = np.ones(len(table))
    for family in table.groupby("by").indices.values():
        together[family] = adjusted([rows[k][-1] for k in family])
    return table.assign(p_adjusted=together, significant=together <= alpha)


def _compared(a: pd.DataFrame, b: pd.DataFrame, keys: pd.DataFrame) -> Iterator[tuple[Any, ...]]:
    """Paired if that uses at least as many subjects as the other way, in which those in both are left out."""
    both = a.index.intersection(b.index)
    first, second = (side.drop(both).to_numpy() for side in (a, b))
    if len(both) >= max(FEWEST, min(len(first), len(second))):
        differences = (b.loc[both] - a.loc[both]).to_numpy()
        limits = _effect(differences.mean(axis=0), differences.var(axis=0, ddof=1) / len(both), len(both) - 1)
        yield "paired", len(both), *limits, paired(differences, keys[both].to_numpy())
    elif min(len(first), len(second)) >= FEWEST:
        u, v = (side.var(axis=0, ddof=1) / len(side) + 1e-100 for side in (first, second))
        freedom = float(((u + v) ** 2 / (u**2 / (len(first) - 1) + v**2 / (len(second) - 1))).mean())
        limits = _effect(second.mean(axis=0) - first.mean(axis=0), u + v, freedom)
        pooled_keys = keys[[*a.index.drop(both), *b.index.drop(both)]].to_numpy()
        yield "unpaired", len(first) + len(second), *limits, unpaired(first, second, pooled_keys)


def _effect(difference: Floats, variance: Floats, freedom: float) -> tuple[float, float, float]:
    """With its 95% limits. That of a function is in the units of a strength, and has none."""
    if len(difference) > 1:
        return float(np.sqrt(2 * np.mean(difference**2))), np.nan, np.nan
    half = stdtrit(freedom, 0.975) * np.sqrt(variance[0])
    return difference[0], difference[0] - half, difference[0] + half


def _against_covariates(
    sample: Sample, condition: str, values: pd.DataFrame, keys: pd.DataFrame
) -> Iterator[tuple[Any, ...]]:
    for name in dict.fromkeys(name for member in sample.members for name in member.covariates):
        texts = pd.Series([member.covariates.get(name, "") for member in sample.members], dtype=str)
        texts = texts.where(~texts.str.lower().isin(["na", "nan", "n/a"]), "")
        numbers = np.asarray(pd.to_numeric(texts.str.replace(",", "."), errors="coerce"), dtype=float)
        levels = [level for level in texts.unique() if level]
        if np.isfinite(numbers[texts != ""]).all() and len(levels) > 2:
            both = pd.concat([values, sample.by_subject(numbers, condition)], axis=1, join="inner", ignore_index=True)
            if values.shape[1] == 1 and len(both) > 2 * FEWEST and both.nunique().min() > 1:
                first, second = both.to_numpy().T
                effect, statistics = correlated(first, second, keys[both.index].to_numpy())
                yield name, condition, "", "", "correlation", len(both), effect, np.nan, np.nan, statistics
        elif len(levels) <= MAX_LEVELS:
            shares = {level: sample.by_subject((texts == level).to_numpy(float), condition)[0] for level in levels}
            groups = {level: values.loc[values.index.isin(share.index[share == 1])] for level, share in shares.items()}
            for a, b in combinations(levels, 2):
                yield from ((name, condition, a, b, *test) for test in _compared(groups[a], groups[b], keys))
