"""The verdict on every score of a baseline."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...common.errors import UsageError, unknown
from ..run import Run
from ..scoring.catalogue import METRICS
from .collapse import collapse
from .finding import Finding
from .matching import Score, matched
from .statistics import Change, change, default_tolerance, gross_loss, holm


def compare(
    baseline: Run, run: Run, tolerances: Mapping[str, float], alpha: float, scenarios: list[str], methods: list[str]
) -> list[Finding]:
    """``scenarios`` and ``methods`` narrow the baseline."""
    old = baseline.scores
    for name in tolerances.keys() - METRICS.keys():
        raise UsageError(unknown("metric", name, METRICS))
    for column, names in (("scenario", scenarios), ("method", methods)):
        for name in set(names) - set(old[column]):
            raise UsageError(f"the baseline has an {unknown(column, name, old[column].unique())}")
        old = old[old[column].isin(names)] if names else old
    if old.empty:
        raise UsageError("the baseline holds no scores to compare with")
    if "reading" not in baseline.manifest and run._nearest is not None:
        run = replace(run, scores=run._nearest)
    matches = list(matched(old, baseline, run))
    judged = iter(_judged([match for match in matches if isinstance(match, Score)], tolerances, alpha))
    return [next(judged) if isinstance(match, Score) else match for match in matches]


def _judged(scores: Sequence[Score], tolerances: Mapping[str, float], alpha: float) -> list[Finding]:
    allowed = [tolerances.get(score.at.metric, default_tolerance(score)) for score in scores]
    changes = [change(score, tolerance) for score, tolerance in zip(scores, allowed, strict=True)]
    # A score that is the same to the last digits is not put to any test.
    tested = [k for k, change in enumerate(changes) if change.dof and not _is_same(change)]
    p_values = dict(zip(tested, holm(np.array([changes[k].p_value for k in tested])).tolist(), strict=True))
    gross, findings = _gross(scores, changes, allowed, alpha), []
    for k, (score, moved, tolerance) in enumerate(zip(scores, changes, allowed, strict=True)):
        (is_gross, least), p_value = gross.get(k, (False, np.inf)), p_values.get(k, np.nan)
        if not score.at.same_seeds:
            least = min(least, moved.least_loss(alpha / max(len(tested), 1)))
        at = replace(score.at, before=moved.before, after=moved.before, detectable=max(least, tolerance))
        if _is_same(moved):
            findings.append(at)
            continue
        if moved.loss > tolerance:
            verdict = "worse" if is_gross or p_value <= alpha else "unclear"
        else:
            same_data_gain = score.at.same_seeds and -moved.loss >= least
            verdict = "better" if moved.loss < -tolerance and (same_data_gain or p_value <= alpha) else "same"
        relative = score.metric.pooling == "rms" and moved.before
        detail = f"{moved.after / moved.before - 1:+.0%}" if relative else f"{moved.after - moved.before:+.3g}"
        if verdict == "worse" and is_gross:
            detail += ", a gross loss on the same data" if score.at.same_seeds else ", a gross loss"
        findings.append(replace(at, verdict=verdict, detail=detail, after=moved.after, p_value=p_value))
    return findings


def _gross(
    scores: Sequence[Score], changes: list[Change], allowed: list[float], alpha: float
) -> dict[int, tuple[bool, float]]:
    """By the place of each score that can have one: whether its loss is gross, and the least that would be."""
    verdicts, groups = {}, {}
    for k, score in enumerate(scores):
        if score.at.same_seeds:
            least = gross_loss(score, changes[k].before, allowed[k])
            verdicts[k] = changes[k].loss >= least * (1 - 1e-9), least
        elif score.at.headline and np.isnan(score.error):
            groups.setdefault((score.at.scenario, score.at.method, score.at.metric), []).append(k)
    for members in groups.values():
        collapsed, losses = collapse([scores[k] for k in members], alpha)
        verdicts |= {k: (collapsed, least) for k, least in zip(members, losses, strict=True)}
    return verdicts


def _is_same(change: Change) -> bool:
    return bool(np.isclose(change.before, change.after, rtol=1e-9, atol=1e-12))
