"""The strength of a link's slow terms alone. They decide locking, and are the same for every reasonable phase."""

from collections.abc import Iterator

import numpy as np

from ....common.arrays import Floats
from ....common.terms import SLOW, read_term
from ...quantities.estimates import Source
from ...quantities.keys import link_key
from ...quantities.series import Quantities, Series
from ..metric import Family, Focus, Metric, mean_where
from .claims import CLOSE, relative_errors
from .function import function_links, link_coefficients

LEAST_SHARE = 0.25
"""Of the link's true strength, that its slow terms must have to be scored."""


def _slow_norms(coefficients: Series, truths: Quantities, focus: Focus) -> Iterator[tuple[str, Floats, Floats]]:
    """Each link with the strength of its slow ``coefficients``, and the true one, which is NaN if it is not scored."""
    rates = truths["frequency"].value
    for link in function_links(truths["coefficient"], focus):
        estimate, truth = link_coefficients(coefficients, truths["coefficient"], link)
        waves = [read_term(key.partition(":")[2], rates.shape[2])[0].wave for key in truth.keys]
        is_slow = np.abs(rates @ np.reshape(waves, (-1, rates.shape[2])).T) < SLOW * rates.min(axis=2, keepdims=True)
        said, true = (np.linalg.norm(series.value * is_slow, axis=2) for series in (estimate, truth))
        yield link, said, np.where(true > LEAST_SHARE * np.linalg.norm(truth.value, axis=2), true, np.nan)


def _score(estimates: Quantities, truths: Quantities, focus: Focus) -> dict[str, Floats]:
    norms = list(_slow_norms(estimates["coefficient"], truths, focus)) if "coefficient" in truths else []
    if not norms:
        return {}
    error = np.stack([said / true - 1 for _, said, true in norms], axis=2)
    return relative_errors(error, np.isfinite(error))


def _interval(estimates: Quantities, truths: Quantities, focus: Focus) -> dict[str, Floats]:
    norms = list(_slow_norms(truths["coefficient"], truths, focus)) if "coefficient" in truths else []
    if not norms:
        return {}
    true = np.stack([true for _, _, true in norms], axis=2)
    low, high = (estimates[name].select([link for link, _, _ in norms]).value for name in ("slow_low", "slow_high"))
    return {"coverage": mean_where((low <= true) & (true <= high), np.isfinite(true + low))}


FAMILIES = {
    "slow": Family(
        ("coefficient",),
        {
            "bias": Metric("Slow terms: relative bias", "", "mean", 0.0),
            "rmse": Metric("Slow terms: relative RMSE", "", "rms", 0.0),
            "within": Metric(f"Slow terms within {CLOSE:.0%}", "", "share", 1.0),
        },
        _score,
    ),
    "slow_interval": Family(
        ("slow_low", "slow_high"),
        {"coverage": Metric("Slow terms: coverage", "", "share", 0.95)},
        _interval,
        {
            name: Source("coupling", ("source", "target"), link_key, name, gradual=True)
            for name in ("slow_low", "slow_high")
        },
    ),
}
