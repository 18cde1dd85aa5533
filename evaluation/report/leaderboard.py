"""Methods ranked by task.

Methods run on different cases, so a plain mean would reward the easy ones. Each table ranks only methods that all ran
on the same cases, over just those cases.
"""

from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from ...common.page import number
from ..scoring.catalogue import METRICS
from ..scoring.metric import Metric
from ..scoring.paired import by_method, gap, pooled
from .exports import Table
from .fairness import CASE
from .tasks import MAY_BE_MISSING, spelled, spelled_gap


def leaderboard(
    scores: pd.DataFrame, costs: pd.DataFrame, failures: Mapping[str, Sequence[str]], topics: Mapping[str, str]
) -> list[Table]:
    """``failures`` holds each scenario's messages, which start with a method's name, and ``topics`` its topic."""
    tables, missing = [], scores[scores["metric"] == "missing"]
    for name, metric in METRICS.items():
        scored = scores[scores["metric"] == name].dropna(subset="value") if metric.task else scores[:0]
        for _, of_topic in scored.groupby(scored["scenario"].map(topics), sort=False):
            tables += [_table(metric, rows, missing, costs, failures) for rows in _leagues(of_topic)]
    return tables


def _leagues(rows: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Groups of methods with the cases that they share, the largest first, until every method is in one."""
    cases = rows.groupby(CASE, sort=False)["method"]
    ran = {case: frozenset(methods) for case, methods in cases}
    groups = list(dict.fromkeys(a & b for a in ran.values() for b in ran.values() if len(a & b) > 1))
    ranked: set[str] = set()
    for group in sorted(
        groups, key=lambda methods: -(len(methods) - 1) * sum(methods <= others for others in ran.values())
    ):
        if group - ranked:
            ranked |= group
            yield rows[
                rows["method"].isin(group) & cases.transform(lambda methods, g=group: g <= set(methods)).astype(bool)
            ]


def _table(
    metric: Metric,
    rows: pd.DataFrame,
    missing: pd.DataFrame,
    costs: pd.DataFrame,
    failures: Mapping[str, Sequence[str]],
) -> Table:
    each, cases = by_method(rows), rows[CASE].drop_duplicates()
    scores = {method: pooled(own, metric.pooling) for method, own in each.items()}
    lacking = missing.merge(cases).groupby("method")["value"].mean() > MAY_BE_MISSING
    seconds = costs.merge(cases).astype({"median_seconds": float}).groupby("method")["median_seconds"].median()
    order = sorted(scores, key=lambda method: (lacking.get(method, False), abs(scores[method].value - metric.ideal)))
    scenarios, entries = rows["scenario"].unique(), []
    for method in order:
        behind = (
            spelled_gap(gap(each[method], each[order[0]], metric.pooling), metric) if method != order[0] else ("", "")
        )
        failed = sum(text.startswith(f"{method} on") for name in scenarios for text in failures.get(name, ()))
        cells = *spelled(scores[method], metric), *behind, str(failed), number(seconds.get(method, float("nan")), 2)
        entries.append([method + " (incomplete)" * bool(lacking.get(method)), *cells])
    title = f"{metric.task}, in {len(cases)} case{'s' * (len(cases) > 1)} of {', '.join(scenarios)}"
    relation = f"{'Over' if metric.pooling == 'rms' else 'Less'} that of {order[0]}"
    header = [
        "Method",
        metric.label_with_unit,
        "95% interval",
        relation,
        "Paired interval",
        "Failures",
        "Seconds a run",
    ]
    return title, header, entries
