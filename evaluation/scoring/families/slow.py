"""The strength of a link's slow terms alone. They decide locking, and are the same for every reasonable phase."""

import numpy as np

from ....common.arrays import Floats
from ....common.terms import SLOW, read_term
from ...quantities.series import Quantities
from ..metric import Family, Focus, Metric
from .claims import CLOSE, relative_errors
from .function import function_links, link_coefficients

LEAST_SHARE = 0.25
"""Of the link's true strength, that its slow terms must have to be scored."""


def _score(estimates: Quantities, truths: Quantities, focus: Focus) -> dict[str, Floats]:
    if "coefficient" not in truths:
        return {}
    rates, errors = truths["frequency"].value, []
    for link in function_links(truths["coefficient"], focus):
        estimate, truth = link_coefficients(estimates["coefficient"], truths["coefficient"], link)
        waves = [read_term(key.partition(":")[2], rates.shape[2])[0].wave for key in truth.keys]
        is_slow = np.abs(rates @ np.reshape(waves, (-1, rates.shape[2])).T) < SLOW * rates.min(axis=2, keepdims=True)
        said, true = (np.linalg.norm(series.value * is_slow, axis=2) for series in (estimate, truth))
        errors.append(said / np.where(true > LEAST_SHARE * np.linalg.norm(truth.value, axis=2), true, np.nan) - 1)
    if not errors:
        return {}
    error = np.stack(errors, axis=2)
    return relative_errors(error, np.isfinite(error))


FAMILIES = {
    "slow": Family(
        ("coefficient",),
        {
            "bias": Metric("Slow terms: relative bias", "", "mean", 0.0),
            "rmse": Metric("Slow terms: relative RMSE", "", "rms", 0.0),
            "within": Metric(f"Slow terms within {CLOSE:.0%}", "", "share", 1.0),
        },
        _score,
    )
}
