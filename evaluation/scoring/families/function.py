"""The distance between a true and an inferred coupling function, over the whole torus.

By Parseval's theorem the mean square of a function is half the sum of its squared coefficients, so no grid
of phases is needed. True terms beyond the method's basis count as error.
"""

import numpy as np

from ....common.arrays import Floats
from ...quantities.keys import link_of
from ...quantities.series import Quantities, Series
from ..metric import Family, Focus, Metric, mean_where
from .accuracy import zero_where_absent


def link_coefficients(estimate: Series, truth: Series, link: str) -> tuple[Series, Series]:
    """Both sides' coefficients of one link, with zero for a term that a side lacks, or that one replicate lacks."""
    keys = [key for key in dict.fromkeys(truth.keys + estimate.keys) if link_of(key) == link]
    said = zero_where_absent(estimate, keys).data
    is_fitted = np.isfinite(said).any(axis=(2, 3), keepdims=True)
    return Series(tuple(keys), np.where(is_fitted, np.nan_to_num(said), np.nan)), truth.select(keys, 0.0)


def compare(estimate: Series, truth: Series, link: str) -> tuple[Floats, Floats]:
    """RMS difference and correlation, each of shape (replicates, times). A zero function has no correlation."""
    a, b = (series.value for series in link_coefficients(estimate, truth, link))
    with np.errstate(invalid="ignore"):
        correlation = (a * b).sum(axis=2) / np.sqrt((a**2).sum(axis=2) * (b**2).sum(axis=2))
    return np.sqrt(((a - b) ** 2).sum(axis=2) / 2), correlation


def function_links(truth: Series, focus: Focus) -> list[str]:
    return list(focus.links) or sorted({link for key in truth.keys if (link := link_of(key))})


def _score(estimates: Quantities, truths: Quantities, focus: Focus) -> dict[str, Floats]:
    truth = truths.get("coefficient")
    by_link = [compare(estimates["coefficient"], truth, link) for link in function_links(truth, focus)] if truth else []
    if not by_link:
        return {}
    error, correlation = (np.stack(part, axis=2) for part in zip(*by_link, strict=True))
    return {
        "error": np.sqrt(mean_where(error**2, np.isfinite(error))),
        "correlation": mean_where(correlation, np.isfinite(correlation)),
    }


FAMILIES = {
    "function": Family(
        ("coefficient",),
        {
            "error": Metric("Coupling-function error", "rad/s", "rms", 0.0),
            "correlation": Metric("Coupling-function correlation", "", "mean", 1.0),
        },
        _score,
    ),
}
