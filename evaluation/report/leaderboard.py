"""Methods ranked by task.

Methods run on different cases, so a plain mean would reward the easy ones. Each is measured against one reference
method, on the cases that both ran.
"""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ...common.page import number
from ..scoring.catalogue import METRICS
from .exports import Table

CASE = ["scenario", "variant"]


def leaderboard(summary: pd.DataFrame, costs: pd.DataFrame, failures: Mapping[str, Sequence[str]]) -> list[Table]:
    """``failures`` holds each scenario's messages, which start with a method's name."""
    tables = []
    for name, task in ((name, metric.task) for name, metric in METRICS.items() if metric.task):
        rows = summary[summary["metric"] == name].dropna(subset="value")
        if rows["method"].nunique() < 2:
            continue
        reference, is_error = str(rows["method"].value_counts(sort=False).idxmax()), METRICS[name].pooling == "rms"
        entries = []
        for method, own in rows.groupby("method", sort=False):
            both = own.merge(rows[rows["method"] == reference], on=CASE, suffixes=("", "_reference"))
            if len(both):
                mean, half = _against(both, is_error) if method != reference else (0.0, 0.0)
                value, low, high = (
                    number(np.exp(x)) if is_error else f"{x:+.3f}" for x in (mean, mean - half, mean + half)
                )
                seconds = both.merge(costs, on=[*CASE, "method"])["median_seconds"].dropna()
                failed = sum(
                    text.startswith(f"{method} on") for s in own["scenario"].unique() for text in failures.get(s, ())
                )
                cells = [str(method), value, f"{low} to {high}" if half > 0 else "", str(len(both)), str(failed)]
                entries.append(
                    (mean if is_error else -mean, [*cells, number(seconds.median(), 2) if len(seconds) else "–"])
                )
        relation = f"{METRICS[name].label}, {'over' if is_error else 'less'} that of {reference}"
        header = ["Method", relation, "95% interval", "Cases", "Failures", "Seconds a run"]
        tables.append((task, header, [cells for _, cells in sorted(entries)]))
    return tables


def _against(both: pd.DataFrame, is_error: bool) -> tuple[float, float]:
    """The mean difference over scenarios and its half-width, on the logarithm for errors.

    The two methods' errors are taken as independent, which makes the interval too wide if anything.
    """
    columns = both[[f"{part}{side}" for side in ("", "_reference") for part in ("value", "low", "high")]].to_numpy(
        dtype=float
    )
    value, low, high, other, other_low, other_high = (np.log(np.maximum(columns, 1e-300)) if is_error else columns).T
    weights = (1 / both.groupby("scenario")["value"].transform("size") / both["scenario"].nunique()).to_numpy()
    return float(weights @ (value - other)), float(
        np.linalg.norm(weights * np.hypot(high - low, other_high - other_low) / 2)
    )
