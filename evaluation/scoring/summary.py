"""Scores pooled over replicates, each with a 95% confidence interval."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from ...common.arrays import Floats
from .catalogue import METRICS
from .metric import Metric

GROUP = ["scenario", "variant", "method", "metric"]
MOST_TRIALS = 30
"""That one replicate counts for, in the limits of a share near 0 or 1."""


def summarise(scores: pd.DataFrame) -> pd.DataFrame:
    """Columns: scenario, variant, method, metric, value, low, high, sd, replicates, unit.

    ``sd`` is the spread of single replicates, and ``replicates`` counts those that have a value.
    """
    rows = []
    for key, group in scores.groupby(GROUP, sort=False)["value"]:
        # A metric that this release does not know may stand in a stored run.
        metric, values = METRICS.get(str(key[-1]), Metric("", "", "mean", np.nan)), group.dropna().to_numpy(dtype=float)
        sd = values.std(ddof=1) if len(values) > 1 else np.nan
        rows.append((*key, *pool(values, metric.pooling), sd, len(values), metric.unit))
    return pd.DataFrame(rows, columns=[*GROUP, "value", "low", "high", "sd", "replicates", "unit"])


def pool(values: Floats, pooling: str) -> tuple[float, float, float]:
    """The pooled value and its limits. One replicate gives no limits."""
    count = len(values)
    if count < 2:
        return (values[0] if count else np.nan), np.nan, np.nan
    terms = values**2 if pooling == "rms" else values
    mean, error = terms.mean(), terms.std(ddof=1) / np.sqrt(count)
    t = float(stdtrit(count - 1, 0.975))
    if pooling == "rms":  # Mean squares are skewed, so their interval is taken on the logarithm.
        factor = np.exp(t * error / mean / 2) if mean else 1.0
        return np.sqrt(mean), np.sqrt(mean) / factor, np.sqrt(mean) * factor
    if pooling in ("share", "bounded"):
        return mean, *limits_of_share(mean, t * error, count)
    return mean, mean - t * error, mean + t * error


def limits_of_share(mean: float, half_width: float, count: int) -> tuple[float, float]:
    """Wilson's interval, for as many trials as would give this width.

    Replicates that all agree say nothing of the width, and count as one trial each. Nearly perfect ones say little of
    how often a method fails outright, so no limit comes closer to 0 or 1 than that of a perfect record would.
    """
    share = float(np.clip(mean, 0, 1))
    k = half_width**2 / (share * (1 - share)) if half_width > 1e-11 and 0 < share < 1 else 1.96**2 / count
    centre, half = (share + k / 2) / (1 + k), np.sqrt(k * share * (1 - share) + k**2 / 4) / (1 + k)
    perfect = 1 / (1 + 1.96**2 / (MOST_TRIALS * count))
    return max(min(centre - half, share, perfect), 0), min(max(centre + half, share, 1 - perfect), 1)
