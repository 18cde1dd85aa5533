"""Bias, RMSE and coverage, over the grid times and the scored keys."""

from collections.abc import Callable

import numpy as np

from ....common.arrays import Floats
from ...quantities.keys import link_of
from ...quantities.series import Quantities, Series
from ..metric import Family, Focus, Metric, mean_where

Pairing = Callable[[Series, Series, Focus], tuple[Series, Series]]
"""Picks the keys to score, and returns estimate and truth for them."""


def accuracy(estimate: Series, truth: Series) -> dict[str, Floats]:
    error = estimate.value - truth.value
    known = np.isfinite(error)
    covered = (estimate.low <= truth.value) & (truth.value <= estimate.high)
    return {
        "bias": mean_where(error, known),
        "rmse": np.sqrt(mean_where(error**2, known)),
        "coverage": mean_where(covered, known & ~np.isnan(estimate.low + estimate.high)),
    }


def accuracy_family(quantity: str, label: str, unit: str, pairing: Pairing, task: str = "") -> Family:
    metrics = {
        "bias": Metric(f"{label} bias", unit, "mean", 0.0),
        "rmse": Metric(f"{label} RMSE", unit, "rms", 0.0, task),
        "coverage": Metric(f"{label} coverage", "", "share", 0.95),
    }

    def score(estimates: Quantities, truth: Quantities, focus: Focus) -> dict[str, Floats]:
        return accuracy(*pairing(estimates[quantity], truth[quantity], focus)) if quantity in truth else {}

    return Family((quantity,), metrics, score)


def all_keys(estimate: Series, truth: Series, focus: Focus) -> tuple[Series, Series]:
    return estimate.select(truth.keys), truth


def scored_oscillators(estimate: Series, truth: Series, focus: Focus) -> tuple[Series, Series]:
    keys = focus.oscillators or truth.keys
    return estimate.select(keys), truth.select(keys)


def scored_links(estimate: Series, truth: Series, focus: Focus) -> tuple[Series, Series]:
    """A method whose model lacks a link has estimated it as zero."""
    keys = focus.links or truth.keys
    return zero_where_absent(estimate, keys), truth.select(keys, 0.0)


def leading_coefficients(estimate: Series, truth: Series, focus: Focus) -> tuple[Series, Series]:
    """For each scored link that exists, the coefficient that is largest in truth."""
    size = dict(zip(truth.keys, (truth.value**2).mean(axis=(0, 1)).tolist(), strict=True))
    leading = {link_of(key): key for key in sorted(size, key=size.__getitem__) if size[key] > 0}
    keys = sorted(key for link, key in leading.items() if link and link in (focus.links or [link]))
    return zero_where_absent(estimate, keys), truth.select(keys)


def constants(estimate: Series, truth: Series, focus: Focus) -> tuple[Series, Series]:
    """The constant of the exact phase drift. For a limit cycle it is not quite ω, and phases can show nothing else."""
    keys = [key for key in truth.keys if key.endswith(":const") and key[:-6] in (focus.oscillators or [key[:-6]])]
    return estimate.select(keys), truth.select(keys)


def all_coefficients(estimate: Series, truth: Series, focus: Focus) -> tuple[Series, Series]:
    return estimate, truth.select(estimate.keys, 0.0)


def zero_where_absent(estimate: Series, keys: tuple[str, ...] | list[str]) -> Series:
    """Zero for keys that the estimate lacks, but still NaN at times where it has nothing at all."""
    nothing = np.expand_dims(np.isnan(estimate.value).all(axis=2), (2, 3))
    return Series(tuple(keys), np.where(nothing, np.nan, estimate.select(keys, 0.0).data))


FAMILIES = {
    "frequency": accuracy_family("frequency", "Frequency", "Hz", scored_oscillators, "Frequency"),
    "constant": accuracy_family("coefficient", "Constant", "rad/s", constants),
    "strength": accuracy_family("strength", "Strength", "rad/s", scored_links, "Coupling strength"),
    "coefficient": accuracy_family("coefficient", "Coefficient", "rad/s", leading_coefficients),
    "all_coefficients": accuracy_family("coefficient", "All-coefficient", "rad/s", all_coefficients),
    "noise": accuracy_family("noise", "Noise", "rad²/s", all_keys),
}
