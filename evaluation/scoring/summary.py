"""Scores pooled over replicates, each with a 95% confidence interval."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from ...common.arrays import Floats
from .catalogue import METRICS
from .metric import Metric

GROUP = ["scenario", "variant", "method", "metric"]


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
    if pooling == "share":
        # Wilson's interval for as many trials as would give this error. Replicates that all agree say
        # nothing of the error, and count as one trial each.
        k = t**2 * error**2 / (mean * (1 - mean)) if error > 1e-12 else 1.96**2 / count
        centre, half = (mean + k / 2) / (1 + k), np.sqrt(k * mean * (1 - mean) + k**2 / 4) / (1 + k)
        return mean, np.clip(centre - half, 0, mean), np.clip(centre + half, mean, 1)
    if pooling == "bounded":
        return mean, max(mean - t * error, 0), min(mean + t * error, 1)
    return mean, mean - t * error, mean + t * error
