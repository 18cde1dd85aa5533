"""The scores of a baseline, each beside the same score of a run, and what stands in the way of that."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from math import comb
from typing import Any, get_args

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...simulators.scenarios import Setup, read_scenario, scenario_names
from ..configuration.method import Tunable
from ..run import Run
from ..scoring.catalogue import METRICS
from ..scoring.metric import Metric
from .finding import Finding

SETTINGS = (*Setup.model_fields, "scoring")
BY_CHANCE = 0.002
"""On other seeds, an occasional score fails if chance would less often than this leave it in so few replicates."""


@dataclass(frozen=True)
class Score:
    """The replicates of both runs. With ``at.same_seeds`` they are of the same data, in the same order.

    ``error`` is the baseline's RMSE that goes with a bias, or else NaN. ``looks`` counts the windows and pairs of
    oscillators over which one replicate's score is an average.
    """

    at: Finding
    metric: Metric
    before: Floats
    after: Floats
    error: float
    looks: float


def matched(old: pd.DataFrame, baseline: Run, run: Run) -> Iterator[Score | Finding]:
    """For each score in ``old``: both runs' values, or a finding where there is nothing to weigh."""
    new = dict(list(run.scores.groupby(["scenario", "variant", "method"], sort=False)))
    for scenario, rows in old.groupby("scenario", sort=False):
        records = [side.manifest["scenarios"].get(scenario) for side in (baseline, run)]
        if records[1] is None or records[0] is None:
            yield Finding(str(scenario), verdict="failure", detail="the scenario is missing")
            continue
        headline = _headline(str(scenario), records)
        for variant, variant_rows in rows.groupby("variant", sort=False):
            yield from _variant(Finding(str(scenario), str(variant)), variant_rows, new, records, headline)


def _headline(scenario: str, records: list[Any]) -> list[str]:
    """Runs of the first release did not note it."""
    noted = records[1].get("headline") or records[0].get("headline")
    return noted or (read_scenario(scenario).get("headline", []) if scenario in scenario_names() else [])


def _variant(
    at: Finding, old: pd.DataFrame, new: Mapping[Any, pd.DataFrame], records: list[Any], headline: list[str]
) -> Iterator[Score | Finding]:
    before, after = (record["variants"].get(at.variant) for record in records)
    if before is None or after is None:
        yield replace(at, verdict="failure", detail="the variant is missing")
        return
    if differing := [
        path
        for key in SETTINGS
        if key in before or after.get(key)
        for path in _differences(before.get(key), after.get(key), key)
        if not path.startswith("scoring.metrics")  # A score that is gone fails by itself, and a new one does no harm.
    ]:
        yield replace(at, verdict="not comparable", detail=f"{', '.join(differing[:4])} changed")
        return
    at = replace(at, same_seeds=before["seed_entropy"] == after["seed_entropy"])
    for method, rows in old.groupby("method", sort=False):
        finding, start = replace(at, method=str(method)), f"{method} on variant {at.variant},"
        crashes = [[text for text in record["failures"] if text.startswith(start)] for record in records]
        if len(crashes[1]) > len(crashes[0]):
            yield replace(finding, verdict="failure", detail=crashes[1][0])
        elif (scores := new.get((at.scenario, at.variant, method))) is None:
            yield replace(finding, verdict="failure", detail="the method is missing")
        else:
            earlier, later = [
                side.pivot(index="replicate", columns="metric", values="value") for side in (rows, scores)
            ]
            for name in rows["metric"].unique():
                looks = _looks(before, method, METRICS.get(name))
                yield _score(replace(finding, metric=name, headline=name in headline), earlier, later, looks)


def _score(at: Finding, old: pd.DataFrame, new: pd.DataFrame, looks: float) -> Score | Finding:
    before = old[at.metric].dropna()
    after = new[at.metric].replace([np.inf, -np.inf], np.nan) if at.metric in new else before[:0]
    metric = METRICS.get(at.metric)
    tuned = old.columns.str.contains(f"_best_(?:{'|'.join(get_args(Tunable))})$").any()  # Chosen over all replicates.
    if len(old) != len(new) and (tuned or (metric and metric.joint)):
        at = replace(at, same_seeds=False)
    if at.same_seeds:
        before = before[before.index <= new.index.max()]  # A run may have fewer replicates, but no holes.
        after = after.reindex(before.index)
    if metric and metric.occasional and not at.same_seeds and len(before):
        # A joint score is there in all replicates or in none, which is one draw and shows nothing.
        if not metric.joint and _chance_of_so_few(len(before), len(old), int(after.count()), len(new)) < BY_CHANCE:
            return replace(at, verdict="failure", detail="the score is missing or NaN more often than by chance")
        if after.isna().all():
            return replace(at, verdict="unclear", detail="no replicate has this score, which may be chance")
    elif after.isna().all() or (after.isna().any() and (at.same_seeds or old[at.metric].notna().all())):
        return replace(at, verdict="failure", detail="the score is missing or NaN") if len(before) else at
    if metric is None or np.isnan(metric.ideal) or before.empty:
        return at  # It describes, and has no better or worse.
    companion = at.metric.replace("_bias", "_rmse")
    error = float(np.sqrt((old[companion] ** 2).mean())) if companion != at.metric and companion in old else np.nan
    return Score(at, metric, before.to_numpy(dtype=float), after.dropna().to_numpy(dtype=float), error, looks)


def _chance_of_so_few(had: int, before: int, has: int, after: int) -> float:
    """Fisher's one-sided test, of a score that ``had`` of ``before`` replicates had and ``has`` of ``after`` have."""
    ways = sum(comb(after, k) * comb(before, had + has - k) for k in range(has + 1))
    return ways / comb(before + after, had + has)


def _looks(variant: dict[str, Any], method: Any, metric: Metric | None) -> float:
    """The error of a constant is a single look, since a method may carry one estimate through all its windows."""
    system, duration = variant["system"], variant["sampling"]["duration"]
    size = system.get("size") or len(system.get("omega") or np.atleast_1d(system.get("frequency_hz", 0)))
    window = max(variant["methods"].get(method, {}).get("window", duration), variant["scoring"]["step"])
    steady_error = metric and metric.pooling == "rms" and not _has_schedule(list(system.values()))
    return (1 if steady_error else duration / window) * max(size * (size - 1) / 2, 1)


def _has_schedule(settings: Any) -> bool:
    if isinstance(settings, dict):
        return "kind" in settings or _has_schedule(list(settings.values()))
    return isinstance(settings, list) and any(map(_has_schedule, settings))


def _differences(before: Any, after: Any, path: str) -> list[str]:
    """Paths at which two settings differ. A key that only the later run has is a newer release's, at its default."""
    if isinstance(before, dict) and isinstance(after, dict):
        return [
            difference for key in before for difference in _differences(before[key], after.get(key), f"{path}.{key}")
        ]
    if isinstance(before, list) and isinstance(after, list) and len(before) == len(after):
        return [
            difference
            for k, pair in enumerate(zip(before, after, strict=True))
            for difference in _differences(*pair, f"{path}.{k}")
        ]
    return [] if before == after else [path]
