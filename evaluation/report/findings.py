"""The sentences that open a benchmark report, computed from its scores."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from .cells import POOR_COVERAGE
from .fairness import CASE
from .tasks import Standing, spelled_gap

OURS = "auto"


def run_findings(
    summary: pd.DataFrame,
    fair: pd.DataFrame,
    standings: Sequence[Standing],
    varying: Collection[str],
    rivals: Collection[str],
) -> list[str]:
    """``fair`` sums up the comparable scores, and ``varying`` names the scenarios whose parameters change."""
    sentences = [
        *_wins_and_losses(standings),
        _defeats(standings),
        *(
            _against(fair, varying, rivals, *quantity)
            for quantity in (("strength", "coupling strength"), ("frequency",) * 2)
        ),
        _best_possible(summary),
        _coverage(summary),
        _edges(summary),
        _missing(summary),
    ]
    return [sentence for sentence in sentences if sentence]


def error_ratios(fair: pd.DataFrame, varying: Collection[str], rivals: Collection[str], family: str) -> pd.DataFrame:
    """For each case whose parameters change: the best ``rival``, and our error over its error as ``ratio``."""
    rows = fair[(fair["metric"] == f"{family}_rmse") & fair["scenario"].isin(varying)].dropna(subset="value")
    best = rows[rows["method"].isin(rivals)].sort_values("value").drop_duplicates(CASE)
    both = rows[rows["method"] == OURS].merge(best, on=CASE, suffixes=("", "_rival"))
    return both[CASE].assign(rival=both["method_rival"], ratio=both["value"] / both["value_rival"])


def _wins_and_losses(standings: Sequence[Standing]) -> list[str]:
    contests = [standing for standing in standings if standing.leaders]
    wins = pd.Series([name for standing in contests for name in standing.leaders], dtype=str).value_counts()
    listing = _listed([f"{name} in {count}" for name, count in wins.head(4).items()])
    lost = [f"{_quoted(standing)} (to {standing.leaders[0]})" for standing in contests if OURS in standing.behind]
    failed = [_quoted(standing) for standing in standings if OURS in standing.failing and not standing.defeats_all]
    return [
        listing
        and f"The records tell methods apart in {_count(len(contests), 'task')} of {len(standings)}. These are most "
        f"often the best, or not told from it: {listing}.",
        f"Our default, {OURS}, loses at {_listed(lost)}." if lost else "",
        f"Unlike some other method, {OURS} fails at {_listed(failed)}." if failed else "",
    ]


def _defeats(standings: Sequence[Standing]) -> str:
    tasks = [_quoted(standing) for standing in standings if standing.defeats_all]
    return f"Every method that was scored fails at {_listed(tasks)}." if tasks else ""


def places(standings: Sequence[Standing], methods: Collection[str]) -> list[str]:
    """A line for each task of each of these methods, with its paired gap to the best of the others."""
    lines = []
    for method in methods:
        for task in (task for task in standings if method in task.scores):
            value, interval = task.spelled(method)
            said = f"{task.scenario.title}, {task.title[0].lower()}{task.title[1:]}: {method} has {value}"
            said += f" {task.metric.unit}".rstrip() + f" ({interval})" * bool(interval)
            if task.is_contest:
                rival = next(name for name in task.scores if name != method)
                size, limits = spelled_gap(task.gap(method, rival), task.metric)
                said += f", place {list(task.scores).index(method) + 1} of {len(task.scores)}, {size}"
                said += " times" if task.is_error else " points" * (task.metric.pooling == "share")
                said += f" ({limits})" * bool(limits) + f" {'that of' if task.is_error else 'against'} {rival}"
            notes = " It fails." * (method in task.failing) + " It left out a part." * (method in task.incomplete)
            lines.append(f"{said}.{notes}")
    return lines


def _against(fair: pd.DataFrame, varying: Collection[str], rivals: Collection[str], family: str, subject: str) -> str:
    """Each scenario counts once, by the geometric mean over its variants."""
    ratios = error_ratios(fair, varying, rivals, family)
    if ratios.empty:
        return ""
    each, worst = ratios["ratio"].map(np.log).groupby(ratios["scenario"]).mean(), ratios.iloc[ratios["ratio"].argmax()]
    tuned = (fair["metric"].eq(f"{family}_at_edge") & fair["scenario"].isin(varying)).any()
    return (
        f"Where parameters change ({_count(len(each), 'scenario')}), the error of {OURS} in the {subject} is typically "
        f"{np.exp(each.mean()):.2f} times that of the best rival in each case. At worst it is "
        f"{worst['ratio']:.2f} times, against {worst['rival']} on {_case(worst)}. "
        + (
            "Some rivals were given their best settings."
            if tuned
            else "No rival was tuned, which flatters this figure."
        )
    )


def _best_possible(summary: pd.DataFrame) -> str:
    rows = summary[(summary["metric"] == "best_strength_ratio") & (summary["method"] == OURS)].dropna(subset="value")
    listing = _listed([f"{row['value']:.1f} times on {_case(row)}" for _, row in rows.iterrows()])
    return listing and f"The error of {OURS} in the strength, over the best possible average, is {listing}."


def _coverage(summary: pd.DataFrame) -> str:
    rows = summary[summary["metric"] == "strength_coverage"].dropna(subset="value")
    if rows.empty:
        return ""
    counts = (rows["value"] >= POOR_COVERAGE).groupby(rows["method"], sort=False).agg(["sum", "size"])
    listing = _listed([f"{method} in {held} of {size}" for method, held, size in counts.itertuples()])
    return (
        "A 95% interval should hold the true strength about 95% of the time. These are the cases in which it does so "
        f"at least {POOR_COVERAGE:.0%} of the time: {listing}."
    )


def _edges(summary: pd.DataFrame) -> str:
    rows = summary[summary["metric"].str.endswith("_at_edge") & (summary["value"] > 0)]
    if rows.empty:
        return ""
    listing = _per_method(rows.drop_duplicates([*CASE, "method"]))
    return f"The best setting lies at the edge of those tried, so a better one may exist, for {listing}."


def _missing(summary: pd.DataFrame) -> str:
    listing = _per_method(summary[(summary["metric"] == "missing") & (summary["value"] > 0)])
    return f"Some windows gave no estimate: {listing}. The errors leave those windows out." if listing else ""


def _per_method(rows: pd.DataFrame) -> str:
    return _listed([f"{method} in {_count(n, 'case')}" for method, n in rows["method"].value_counts().items()])


def _case(row: pd.Series) -> str:
    return row["scenario"] + ("" if row["variant"] == "default" else f" ({row['variant']})")


def _quoted(standing: Standing) -> str:
    return f"“{standing.title}” in {standing.scenario.name}"


def _count(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
