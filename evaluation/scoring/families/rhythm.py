"""Whether the rate that a method finds in a signal is its fundamental, and whether it warns when it is not."""

from typing import Any

import numpy as np

from ....common.arrays import Floats
from ...quantities.estimates import Source
from ...quantities.series import Quantities
from ..metric import Family, Focus, Metric

TOLERANCE = 0.15
"""Of the rate in each part of the record. A harmonic, or a rate that is lost as it moves, is further off."""


def _verdicts(estimates: Quantities) -> tuple[Any, Any]:
    """By replicate and oscillator: whether there is a rate for half of the record, and whether there is a warning."""
    return np.isfinite(estimates["rhythm"].value).mean(axis=1) >= 0.5, (estimates["doubted"].value > 0).any(axis=1)


def _found(estimates: Quantities, truths: Quantities, focus: Focus) -> dict[str, Floats]:
    (given, warned), rates = _verdicts(estimates), estimates["rhythm"]
    wrong = (np.abs(rates.value / truths["rate"].select(rates.keys).value - 1) > TOLERANCE).any(axis=1)
    verdicts = {
        "right": given & ~wrong,
        "silently_wrong": wrong & ~warned,
        "wrong_with_warning": wrong & warned,
        "refused": ~given & ~wrong,
        "needless_warning": given & ~wrong & warned,
    }
    return {name: verdict.mean(axis=1) for name, verdict in verdicts.items()}


def _invented(estimates: Quantities, truths: Quantities, focus: Focus) -> dict[str, Floats]:
    given, warned = _verdicts(estimates)
    return {"silent": (given & ~warned).mean(axis=1), "with_warning": (given & warned).mean(axis=1)}


_SOURCES = {
    name: Source("rhythm", ("oscillator",), str, column) for name, column in (("rhythm", "hz"), ("doubted", "doubted"))
}
FAMILIES = {
    "rhythm": Family(
        ("rhythm", "doubted"),
        {
            "right": Metric("The right fundamental", "", "share", 1.0),
            "silently_wrong": Metric("A wrong rate, with no warning", "", "share", 0.0),
            "wrong_with_warning": Metric("A wrong rate, with a warning", "", "share", 0.0),
            "refused": Metric("No rate found", "", "share", 0.0),
            "needless_warning": Metric("The right rate, with a warning", "", "share", np.nan),
        },
        _found,
        _SOURCES,
    ),
    "no_rhythm": Family(
        ("rhythm", "doubted"),
        {
            "silent": Metric("A rhythm in noise, with no warning", "", "share", 0.0),
            "with_warning": Metric("A rhythm in noise, with a warning", "", "share", np.nan),
        },
        _invented,
        _SOURCES,
    ),
}
