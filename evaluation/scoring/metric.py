"""What a metric is."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ...common.arrays import Floats
from ..quantities.estimates import Source
from ..quantities.series import Quantities


@dataclass(frozen=True)
class Metric:
    """``pooling`` is how replicates combine. ``ideal`` is the value that a perfect method would score.

    A metric that only describes has no ideal, which is NaN. One with a ``task`` gets a leaderboard of that title.
    It is ``joint`` if a replicate's value depends on which other replicates were run. It is ``occasional`` if a sound
    method has it only in some replicates, as it has a rate of detection only in those that are truly locked.
    """

    label: str
    unit: str
    pooling: Literal["mean", "rms", "share", "bounded"]
    ideal: float
    task: str = ""
    joint: bool = False
    occasional: bool = False

    @property
    def label_with_unit(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


@dataclass(frozen=True)
class Focus:
    """The oscillators and links that a scenario scores. Empty means all. ``step`` is that of its grid."""

    oscillators: tuple[str, ...] = ()
    links: tuple[str, ...] = ()
    step: float = 1.0


@dataclass(frozen=True)
class Family:
    """Metrics that belong together. ``score(estimates, truth, focus)`` gives each, with one value a replicate.

    It reads ``quantities`` of the estimates, and applies to methods that give the first of them. ``sources`` says
    where those stand in a method's tables that are not among the usual `SOURCES`.
    """

    quantities: tuple[str, ...]
    metrics: dict[str, Metric]
    score: Callable[[Quantities, Quantities, Focus], dict[str, Floats]]
    sources: dict[str, Source] = field(default_factory=dict)


def mean_where(values: np.ndarray, known: np.ndarray) -> Floats:
    """The mean over times and keys of each replicate, and NaN for one with nothing known."""
    values, known = np.broadcast_arrays(values, known)
    with np.errstate(invalid="ignore"):
        return np.where(known, values, 0.0).sum(axis=(1, 2)) / known.sum(axis=(1, 2))
