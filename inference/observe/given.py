"""The data and the options from which a fit was made, so that the same can be done to other data."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from ...common.arrays import Floats
from ..model.settings import Options
from .experiment import Experiment


@dataclass(frozen=True)
class Given:
    """``sampled`` holds each oscillator's values and their rate. The arrays are the caller's own, and no copies."""

    options: Options
    experiment: Experiment
    sampled: Mapping[str, tuple[Floats, float]] = field(default_factory=dict)
    are_phases: bool = False
    events: Mapping[str, Floats] = field(default_factory=dict)
    bands: Mapping[str, Any] = field(default_factory=dict)
    keep: Collection[str] = ()
