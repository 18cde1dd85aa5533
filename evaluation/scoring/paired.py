"""A method's score over several cases, and its gap to another's on the same records, each with a 95% interval.

Each scenario counts once, and within it each variant. Errors are averaged on the logarithm, so their gap is a ratio.
"""

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from ...common.arrays import Floats
from .summary import limits_of_share

Replicates = Mapping[tuple[str, str], Floats]
"""By scenario and variant: a score in each replicate, or NaN."""


class Limited(NamedTuple):
    """A value with its limits, which are NaN if any case has a single replicate."""

    value: float
    low: float
    high: float


def by_method(scores: pd.DataFrame) -> dict[str, Replicates]:
    """From the rows of one metric."""
    methods: dict[str, dict[tuple[str, str], Floats]] = {}
    groups: Any = scores.groupby(["method", "scenario", "variant"], sort=False).indices
    places, values = scores["replicate"].to_numpy(dtype=int), scores["value"].to_numpy(dtype=float)
    for (method, scenario, variant), rows in sorted(groups.items(), key=lambda group: group[1][0]):
        own = np.full(places.max() + 1, np.nan)
        own[places[rows]] = values[rows]
        if np.isfinite(own).any():
            methods.setdefault(method, {})[scenario, variant] = own
    return dict(methods)


def pooled(scores: Replicates, pooling: str) -> Limited:
    return _limited(*_influences(scores, pooling), pooling)


def gap(ours: Replicates, theirs: Replicates, pooling: str) -> Limited:
    """Our error over theirs, or any other score less theirs, on the replicates that both have."""
    shared = {case: np.isfinite(ours[case] + theirs[case]) for case in ours if case in theirs}
    if not (shared := {case: known for case, known in shared.items() if known.any()}):
        return Limited(np.nan, np.nan, np.nan)
    (a, of_a), (b, of_b) = (
        _influences({case: side[case][known] for case, known in shared.items()}, pooling) for side in (ours, theirs)
    )
    if pooling not in ("share", "bounded"):
        return _limited(a - b, [x - y for x, y in zip(of_a, of_b, strict=True)], pooling)
    # Newcombe's interval, which does not vanish where the replicates happen to agree.
    first, second, x, y = _limited(a, of_a, pooling), _limited(b, of_b, pooling), *map(np.concatenate, (of_a, of_b))
    correlation = x @ y / max(np.sqrt((x @ x) * (y @ y)), 1e-20) * (1 - len(shared) / len(x))
    below, above = (
        np.sqrt(max(p**2 + q**2 - 2 * correlation * p * q, 0))
        for p, q in ((a - first.low, second.high - b), (first.high - a, b - second.low))
    )
    return Limited(*map(float, (a - b, a - b - below, a - b + above)))


def _influences(scores: Replicates, pooling: str) -> tuple[float, list[Floats]]:
    """The mean over the cases, and each replicate's part in its error. Their squares sum to its variance."""
    variants, total, influences = Counter(scenario for scenario, _ in scores), 0.0, []
    for (scenario, _), values in scores.items():
        weight, terms = 1 / variants[scenario] / len(variants), values[np.isfinite(values)]
        terms = np.maximum(terms, 1e-100) ** 2 if pooling == "rms" else terms
        mean, count = terms.mean(), len(terms)
        total += weight * (np.log(mean) / 2 if pooling == "rms" else mean)
        scale = weight / (2 * mean if pooling == "rms" else 1)
        influences.append(scale * (terms - mean) / (np.sqrt(count * (count - 1)) if count > 1 else np.nan))
    return total, influences


def _limited(mean: float, influences: list[Floats], pooling: str) -> Limited:
    variances, counts = np.array([(part @ part, len(part)) for part in influences]).T
    half = np.sqrt(variances.sum())
    if half > 1e-12:  # With Satterthwaite's degrees of freedom.
        half *= stdtrit(1 / ((variances / variances.sum()) ** 2 / (counts - 1)).sum(), 0.975)
    if pooling in ("share", "bounded") and not np.isnan(half):
        return Limited(float(mean), *map(float, limits_of_share(mean, half, int(counts.sum()))))
    ends = np.array([mean, mean - half, mean + half])
    return Limited(*(np.exp(ends) if pooling == "rms" else ends).tolist())
