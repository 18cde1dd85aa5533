"""Every score of a baseline against the same score of a run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..errors import UsageError, unknown
from ..run import Run
from ..scoring.catalogue import METRICS
from .statistics import change, default_tolerance, holm

SETTINGS = ("system", "sampling", "waveforms", "scoring")
FAILING = ("failure", "worse")


@dataclass(frozen=True)
class Finding:
    """``verdict`` is failure, not comparable, worse, unclear, better or same.

    Unclear is a loss beyond the tolerance that the replicates are too few to tell from chance.
    """

    scenario: str
    variant: str = ""
    method: str = ""
    metric: str = ""
    verdict: str = "same"
    detail: str = ""
    before: float = np.nan
    after: float = np.nan
    p_value: float = np.nan

    @property
    def place(self) -> str:
        return " / ".join(filter(None, (self.scenario, self.variant, self.method, self.metric)))


def compare(
    baseline: Run,
    run: Run,
    tolerances: Mapping[str, float] | None = None,
    alpha: float = 0.05,
    scenarios: Sequence[str] = (),
    methods: Sequence[str] = (),
) -> list[Finding]:
    """What the run has beyond the baseline is ignored. ``scenarios`` and ``methods`` narrow the baseline."""
    old = baseline.scores
    for name in tolerances or {}:
        if name not in METRICS:
            raise UsageError(unknown("metric", name, METRICS))
    for column, names in (("scenario", scenarios), ("method", methods)):
        for name in set(names) - set(old[column]):
            raise UsageError(f"the baseline has an {unknown(column, name, old[column].unique())}")
        old = old[old[column].isin(names)] if names else old
    if old.empty:
        raise UsageError("the baseline holds no scores to compare with")
    new = dict(list(run.scores.groupby(["scenario", "variant", "method"], sort=False)))
    found: list[Finding] = []
    for scenario, rows in old.groupby("scenario", sort=False):
        records = [own.manifest["scenarios"].get(scenario) for own in (baseline, run)]
        if records[1] is None or records[0] is None:
            found.append(Finding(str(scenario), verdict="failure", detail="the scenario is missing"))
            continue
        for variant, own in rows.groupby("variant", sort=False):
            found += _variant(Finding(str(scenario), str(variant)), own, new, records, tolerances or {})

    # A score that is the same to the last digit was not put to any test.
    tested = [k for k, one in enumerate(found) if np.isfinite(one.p_value) and one.before != one.after]
    for k, p_value in zip(tested, holm(np.array([found[k].p_value for k in tested])), strict=True):
        found[k] = replace(found[k], p_value=float(p_value))
    doubted = {"worse": "unclear", "better": "same"}
    return [
        one if one.p_value <= alpha else replace(one, verdict=doubted.get(one.verdict, one.verdict)) for one in found
    ]


def _variant(
    at: Finding, old: pd.DataFrame, new: Mapping[Any, pd.DataFrame], records: list[Any], tolerances: Mapping[str, float]
) -> list[Finding]:
    before, after = (record["variants"].get(at.variant) for record in records)
    if before is None or after is None:
        return [replace(at, verdict="failure", detail="the variant is missing")]
    if differing := [path for name in SETTINGS for path in _differences(before.get(name), after.get(name), name)]:
        return [replace(at, verdict="not comparable", detail=f"{', '.join(differing[:4])} changed")]
    found, paired = [], before["seed_entropy"] == after["seed_entropy"]
    for method, rows in old.groupby("method", sort=False):
        own, start = replace(at, method=str(method)), f"{method} on variant {at.variant},"
        crashes = [[text for text in record["failures"] if text.startswith(start)] for record in records]
        if len(crashes[1]) > len(crashes[0]):
            found.append(replace(own, verdict="failure", detail=crashes[1][0]))
        elif (scores := new.get((at.scenario, at.variant, method))) is None:
            found.append(replace(own, verdict="failure", detail="the method is missing"))
        else:
            earlier, later = [
                table.pivot(index="replicate", columns="metric", values="value") for table in (rows, scores)
            ]
            found += [
                _metric(replace(own, metric=name), earlier, later, paired, tolerances)
                for name in rows["metric"].unique()
            ]
    return found


def _metric(
    at: Finding, old: pd.DataFrame, new: pd.DataFrame, paired: bool, tolerances: Mapping[str, float]
) -> Finding:
    before = old[at.metric].dropna()
    after = new[at.metric].replace([np.inf, -np.inf], np.nan) if at.metric in new else before[:0]
    if paired:
        before = before[before.index <= new.index.max()]  # A run may have fewer replicates, but no holes.
        after = after.reindex(before.index)
    if after.isna().all() or (after.isna().any() and (paired or old[at.metric].notna().all())):
        return replace(at, verdict="failure", detail="the score is missing or NaN") if len(before) else at
    metric = METRICS.get(at.metric)
    if metric is None or np.isnan(metric.ideal):
        return at  # It describes, and has no better or worse.
    companion = at.metric.replace("_bias", "_rmse")
    scale = float(np.sqrt((old[companion] ** 2).mean())) if companion != at.metric and companion in old else np.nan
    tolerance = tolerances.get(at.metric, default_tolerance(metric, float(np.sqrt((before**2).mean())), scale))
    found = change(before.to_numpy(dtype=float), after.dropna().to_numpy(dtype=float), metric, paired, tolerance)
    verdict = "worse" if found.loss > tolerance else "better" if found.loss < -tolerance else "same"
    detail = (
        f"{found.after / found.before - 1:+.0%}"
        if metric.pooling == "rms" and found.before
        else f"{found.after - found.before:+.3g}"
    )
    if np.isclose(found.before, found.after, rtol=1e-9, atol=1e-12):
        return replace(at, before=found.before, after=found.before)
    return replace(at, verdict=verdict, detail=detail, before=found.before, after=found.after, p_value=found.p_value)


def _differences(before: Any, after: Any, path: str) -> list[str]:
    """Paths at which two settings differ. A key that only the later run has is a newer release's, at its default."""
    if isinstance(before, dict) and isinstance(after, dict):
        return [found for key in before for found in _differences(before[key], after.get(key), f"{path}.{key}")]
    if isinstance(before, list) and isinstance(after, list) and len(before) == len(after):
        return [
            found
            for k, pair in enumerate(zip(before, after, strict=True))
            for found in _differences(*pair, f"{path}.{k}")
        ]
    return [] if before == after else [path]


def exit_code(findings: Sequence[Finding]) -> int:
    verdicts = {finding.verdict for finding in findings}
    return 1 if verdicts & set(FAILING) else 2 if "not comparable" in verdicts else 0
