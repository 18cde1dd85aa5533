"""The sentences that open a benchmark report, computed from its scores."""

import numpy as np
import pandas as pd

from .cells import POOR_COVERAGE

TIME_VARYING = (
    "propagation",
    "window_sweep",
    "poincare_tracking",
    "poincare_direction",
    "poincare_function",
    "network4",
)


def run_findings(summary: pd.DataFrame) -> list[str]:
    found = [
        _against(summary, ["paper", "covariance"], "the better published rule at the scenario's settings"),
        _against(summary, ["paper_tuned", "covariance_tuned"], "the better published rule at its best window and pw"),
        _wins(summary, "strength_rmse", "coupling strength"),
        _coverage(summary),
        _locking(summary),
        _missing(summary),
    ]
    return [sentence for sentence in found if sentence]


def _against(summary: pd.DataFrame, rivals: list[str], description: str) -> str:
    """Each scenario counts once, by the geometric mean over its variants. Those with constant parameters do not."""
    parts = []
    for metric, subject in (("strength_rmse", "coupling strength"), ("frequency_rmse", "frequency")):
        rows = summary[(summary["metric"] == metric) & summary["scenario"].isin(TIME_VARYING)]
        errors = rows.pivot(index=["scenario", "variant"], columns="method", values="value").reindex(
            columns=["auto", *rivals]
        )
        ratios = (errors["auto"] / errors[rivals].min(axis=1)).dropna().astype(float).map(np.log)
        if len(ratios):
            each = np.exp(ratios.groupby("scenario").mean().to_numpy())
            parts.append(
                f"{np.exp(np.log(each).mean()):.2f} times for the {subject} "
                f"(worst of {len(each)} scenarios: {each.max():.2f})"
            )
    return f"The error of auto against {description}, where parameters vary: {', and '.join(parts)}." if parts else ""


def _cases(count: int) -> str:
    return f"{count} case{'s' if count != 1 else ''}"


def _wins(summary: pd.DataFrame, metric: str, subject: str) -> str:
    rows = summary[summary["metric"] == metric].dropna(subset="value")
    rows = rows[rows.duplicated(["scenario", "variant"], keep=False)]
    if rows.empty:
        return ""
    wins = rows.sort_values("value").drop_duplicates(["scenario", "variant"])["method"].value_counts()
    ranking = ", ".join(f"{method} in {count}" for method, count in wins.items())
    return f"Lowest error of the {subject}, in {_cases(int(wins.sum()))} that compare methods: {ranking}."


def _coverage(summary: pd.DataFrame) -> str:
    rows = summary[summary["metric"].isin(["coefficient_coverage", "all_coefficients_coverage"])]
    if rows.empty:
        return ""
    counts = (rows["value"] >= POOR_COVERAGE).groupby(rows["method"], sort=False).agg(["sum", "size"])
    listing = ", ".join(f"{method} in {held} of {size}" for method, held, size in counts.itertuples())
    return f"Cases in which 95% intervals of the coefficients cover at least {POOR_COVERAGE:.0%}: {listing}."


def _locking(summary: pd.DataFrame) -> str:
    rows = summary[(summary["metric"] == "sync_auc") & (summary["scenario"] == "sync_plane")]
    if rows.empty:
        return ""
    ranked = rows.sort_values("value", ascending=False)
    listing = ", ".join(
        f"{method} {value:.3f}" for method, value in zip(ranked["method"], ranked["value"], strict=True)
    )
    return f"Telling locked from unlocked pairs near the border of the Arnold tongue, by AUC: {listing}."


def _missing(summary: pd.DataFrame) -> str:
    rows = summary[(summary["metric"] == "missing") & (summary["value"] > 0)]
    if rows.empty:
        return ""
    listing = ", ".join(f"{method} in {_cases(n)}" for method, n in rows["method"].value_counts().items())
    return f"Some windows gave no estimate: {listing}. The errors leave those windows out."
