"""Rows of pooled scores, with one cell a method."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ...common.page import number
from ..scoring.catalogue import GOALS, METRICS
from ..scoring.metric import Metric

POOR_COVERAGE = 0.9


@dataclass(frozen=True)
class Cell:
    text: str = ""
    interval: str = ""
    mark: str = ""
    remark: str = ""

    @property
    def plain(self) -> str:
        notes = "; ".join(filter(None, [*self.interval.splitlines(), self.remark]))
        return f"{self.text} ({notes})".strip() if notes else self.text


@dataclass(frozen=True)
class Row:
    variant: str
    label: str
    cells: list[Cell]


def score_rows(
    summary: pd.DataFrame, variants: Iterable[str], metrics: Sequence[str], methods: Sequence[str]
) -> list[Row]:
    """A row for each variant and metric that has a score."""
    by_key = {(row["variant"], row["metric"], row["method"]): row for row in summary.to_dict("records")}
    rows = []
    for variant in variants:
        for name in metrics:
            scores = [by_key.get((variant, name, method)) for method in methods]
            missing = [by_key.get((variant, "missing", method), {}).get("value", 0) for method in methods]
            if any(scores) or (all(gap == 1 for gap in missing) and missing):
                metric = METRICS[name]
                best = (
                    _clearly_best(scores, metric) if not any(missing) and not name.endswith("false_positives") else None
                )
                goal = name.partition("_")[0]
                edges = [by_key.get((variant, f"{goal}_at_edge", method), {}).get("value", 0) for method in methods]
                cells = [
                    _cell(name, score, score is best, gap, bool(edge) and name == f"{goal}_{GOALS.get(goal)}")
                    for score, gap, edge in zip(scores, missing, edges, strict=True)
                ]
                rows.append(Row(variant, metric.label_with_unit, cells))
    return rows


def _clearly_best(scores: Sequence[Any], metric: Metric) -> Any:
    """The score nearest the ideal, if there are rivals and its interval is clear of at least one of theirs."""
    scores = [score for score in scores if score and not math.isnan(score["value"])]
    best = min(scores, key=lambda score: abs(score["value"] - metric.ideal), default=None)
    if (
        best
        and not math.isnan(metric.ideal)
        and any(score["low"] > best["high"] or score["high"] < best["low"] for score in scores)
    ):
        return best
    return None


def _cell(name: str, score: Any, best: bool, missing: float, at_edge: bool) -> Cell:
    remark = f"{100 * missing:.3g}% missing" if missing and name != "missing" else "edge of its grid" * at_edge
    if not score:
        return Cell(remark=remark)
    if METRICS[name].pooling == "share" and not math.isnan(score["value"]):
        value, interval = f"{score['value']:.1%}", f"{100 * score['low']:.1f}–{100 * score['high']:.1f}"
    else:
        value, interval = number(score["value"]), f"{number(score['low'])} to {number(score['high'])}"
    interval = "" if math.isnan(score["low"]) else interval
    if name.endswith("_bias") and not math.isnan(score["sd"]):
        interval += f"\nsd {number(score['sd'], 2)}"
    poor = name.endswith("_coverage") and score["value"] < POOR_COVERAGE
    return Cell(value, interval, "poor" if poor else "best" if best else "", remark)
