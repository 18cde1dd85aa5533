"""Whether a group's coupling is found to differ between two conditions, which are the two halves of the run."""

import numpy as np

from ....common.arrays import Floats
from ...quantities.estimates import Source
from ...quantities.keys import link_key, link_of
from ...quantities.series import Quantities
from ..metric import Family, Focus, Metric, mean_where


def _score(estimates: Quantities, truths: Quantities, focus: Focus) -> dict[str, Floats]:
    """The conditions differ if a coefficient of the link steps from one value to another. A random course does not."""
    said, series = estimates["differs"], truths["coefficient"]
    first, second = np.array_split(series.value, 2, axis=1)
    steps = (np.ptp(first, axis=1) == 0) & (np.ptp(second, axis=1) == 0) & (first[:, 0] != second[:, 0])
    differs = np.stack(
        [steps[:, [link_of(label) == key for label in series.keys]].any(axis=1) for key in said.keys], axis=1
    )
    differs = differs[: len(said.value), None]
    return {"false_positives": mean_where(said.value > 0, ~differs), "power": mean_where(said.value > 0, differs)}


FAMILIES = {
    "difference": Family(
        ("differs",),
        {
            "false_positives": Metric("Conditions differ: false positives", "", "share", 0.0),
            "power": Metric("Conditions differ: power", "", "share", 1.0),
        },
        _score,
        {"differs": Source("differences", ("source", "target"), link_key, "significant")},
    )
}
