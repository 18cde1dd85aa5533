"""What a metric is."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...simulators.spec import Floats
from ..series import Series


@dataclass(frozen=True)
class Metric:
    """``pooling`` is how replicates combine. ``ideal`` is the value that a perfect method would score."""

    label: str
    unit: str
    pooling: Literal["mean", "rms", "share"]
    ideal: float


@dataclass(frozen=True)
class Focus:
    """The oscillators and links that a scenario scores. Empty means all."""

    oscillators: tuple[str, ...] = ()
    links: tuple[str, ...] = ()


@dataclass(frozen=True)
class Family:
    """Metrics of one quantity. ``score(estimate, truth, focus)`` gives each, with one value a replicate."""

    quantity: str
    metrics: dict[str, Metric]
    score: Callable[[Series, Series, Focus], dict[str, Floats]]


def mean_where(values: np.ndarray, known: np.ndarray) -> Floats:
    """The mean over times and keys of each replicate, and NaN for one with nothing known."""
    values, known = np.broadcast_arrays(values, known)
    with np.errstate(invalid="ignore"):
        return np.where(known, values, 0.0).sum(axis=(1, 2)) / known.sum(axis=(1, 2))
