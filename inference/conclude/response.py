"""The phase response curve of a coupling function that factors into a response and a forcing."""

import numpy as np

from ...common.arrays import Floats
from ..model.flags import Flag

Curve = tuple[dict[str, Floats], np.ndarray]
"""The columns response, low, high, forcing and explained at each phase, and the flags as bits."""

FACTORS = 0.8
"""The share of a coupling function's variance that a response times a forcing must explain."""


def factored(design: Floats, mean: Floats, covariance: Floats, points: int) -> Curve:
    """``design`` has a row for each phase of the target and, within that, of the source."""
    nothing: dict[str, Floats] = dict.fromkeys(
        ("response", "low", "high", "forcing", "explained"), np.full(points, np.nan)
    )
    if not (np.isfinite(mean).all() and mean.any()):
        return nothing, np.zeros(points, int)
    surface = (design @ mean).reshape(points, points)
    _, sizes, right = np.linalg.svd(surface)
    nothing["explained"] = np.full(points, sizes[0] ** 2 / (sizes @ sizes))
    if nothing["explained"][0] < FACTORS:
        return nothing, np.full(points, Flag.NO_FACTORS.value)
    forcing = right[0] * np.sqrt(points) * (1 if right[0, points // 16] >= 0 else -1)
    along = np.einsum("tsc,s->tc", design.reshape(points, points, -1), forcing) / points
    response, half = along @ mean, 1.96 * np.sqrt(np.maximum(((along @ covariance) * along).sum(axis=1), 0))
    columns = {"response": response, "low": response - half, "high": response + half, "forcing": forcing}
    return nothing | columns, np.zeros(points, int)
