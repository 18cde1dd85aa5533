"""What a user would quote from signals: the size of a real coupling, links beyond crosstalk, and a direction."""

import numpy as np

from ....common.arrays import Floats
from ...quantities.estimates import Source
from ...quantities.keys import link_key
from ...quantities.series import Quantities
from ..metric import Family, Focus, Metric, mean_where
from .accuracy import scored_links
from .direction import CLEAR_DIRECTION
from .level import WARNINGS

CLOSE = 0.15


def relative_errors(error: Floats, counted: np.ndarray) -> dict[str, Floats]:
    """Of errors as shares of the truth. One that is ``counted`` and missing is not within the limit."""
    known = np.isfinite(error)
    return {
        "bias": mean_where(error, known),
        "rmse": np.sqrt(mean_where(error**2, known)),
        "within": mean_where(np.abs(error) <= CLOSE, counted),
    }


def _relative(estimates: Quantities, truths: Quantities, focus: Focus) -> dict[str, Floats]:
    if "strength" not in truths:
        return {}
    estimate, truth = scored_links(estimates["strength"], truths["strength"], focus)
    real = truth.value > 0
    error = estimate.value / np.where(real, truth.value, np.nan) - 1
    covered = (estimate.low <= truth.value) & (truth.value <= estimate.high)
    has_limits = np.isfinite(error) & ~np.isnan(estimate.low + estimate.high)
    return relative_errors(error, real) | {"coverage": mean_where(covered, has_limits)}


def _apparent(estimates: Quantities, truths: Quantities, focus: Focus) -> dict[str, Floats]:
    if "strength" not in truths or "strength" not in estimates:
        return {}
    estimate, truth = scored_links(estimates["strength"], truths["strength"], focus)
    flagged, real = estimates["apparent"].select(truth.keys).value > 0, (truth.value > 0) & np.isfinite(estimate.value)
    covered = (estimate.low <= truth.value) & (truth.value <= estimate.high)
    return {"share": mean_where(flagged, real), "honest": mean_where(flagged | covered, real)}


def _unflagged(estimates: Quantities, truths: Quantities, focus: Focus) -> dict[str, Floats]:
    keys = truths["present"].keys
    said, real = estimates["link_found"].select(keys).value > 0, truths["present"].value > 0
    if "crosstalk" in estimates:
        said &= ~(estimates["crosstalk"].select(keys).value > 0)
    return {"false_positives": mean_where(said, truths["present"].value == 0), "power": mean_where(said, real)}


def _direction(estimates: Quantities, truths: Quantities, focus: Focus) -> dict[str, Floats]:
    if "direction" not in truths or "direction" not in estimates:
        return {}
    truth = truths["direction"]
    said, index = (estimates[name].select(truth.keys).value for name in ("direction_found", "direction"))
    clear = np.abs(truth.value) >= CLEAR_DIRECTION
    return {
        name: mean_where((said > 0) & (way * index * truth.value > 0), clear)
        for name, way in (("right", 1), ("wrong", -1))
    }


FAMILIES = {
    "relative": Family(
        ("strength",),
        {
            "bias": Metric("Strength: relative bias", "", "mean", 0.0),
            "rmse": Metric("Strength: relative RMSE", "", "rms", 0.0),
            "within": Metric(f"Strength within {CLOSE:.0%}", "", "share", 1.0),
            "coverage": Metric("Strength coverage of the real links", "", "share", 0.95),
        },
        _relative,
    ),
    "apparent": Family(
        ("apparent", "strength"),
        {
            "share": Metric("Strengths that are flagged as apparent or per cycle", "", "share", 0.0),
            "honest": Metric("Strengths that are covered or so flagged", "", "share", 1.0),
        },
        _apparent,
        {"apparent": Source("coupling", ("source", "target"), link_key, "flags", flag="apparent|per_cycle")},
    ),
    "unflagged": Family(
        ("link_found", "crosstalk"),
        {
            "false_positives": Metric("False links with no warning", "", "share", 0.0),
            "power": Metric("Real links with no warning", "", "share", 1.0),
        },
        _unflagged,
        {"crosstalk": Source("coupling", ("source", "target"), link_key, "flags", flag=WARNINGS)},
    ),
    "direction_claim": Family(
        ("direction_found", "direction"),
        {
            "right": Metric("Direction claimed, and right", "", "share", 1.0),
            "wrong": Metric("Direction claimed, and wrong", "", "share", 0.0),
        },
        _direction,
    ),
}
