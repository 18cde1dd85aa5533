"""The analysis of a user's recording, as its report needs it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..inference import Fit
from ..inference.arrays import Floats
from ..inference.experiment import Experiment
from ..inference.reading import usable
from ..inference.units import Pace, pace_of


@dataclass(frozen=True)
class Signal:
    """``cycles`` counts those outside its gaps. ``stretches``, ``picture`` and ``others`` are from its `Rhythm`.

    The stretches whose reason is in ``kept`` were used. With ``events`` there is no picture, and may be no values.
    """

    values: Floats
    fs: float
    unit: str
    band: tuple[float, float]
    proposed: bool
    method: str
    cycles: float
    stretches: pd.DataFrame
    kept: list[str]
    picture: tuple[pd.DataFrame, pd.Series] | None
    others: dict[float, tuple[float, float]]
    events: Floats | None = None

    @property
    def left_out(self) -> pd.DataFrame:
        return self.stretches[~self.stretches["reason"].isin(self.kept)]


@dataclass(frozen=True)
class Tests:
    alpha: float
    fdr: float
    surrogates: int


@dataclass(frozen=True)
class Fitted:
    """``signals`` is empty if the recording held phases. ``notes`` are things the user should know.

    ``settings`` are the arguments of `infer` that gave the fit, and ``fit_with`` fits the same data with others.
    ``opening`` says what was read, and ``duration`` is in seconds. If the fit ``is_modelled`` on the signals or the
    events themselves, the phases serve only the indices and the surrogates.
    """

    name: str
    signals: dict[str, Signal]
    phases: pd.DataFrame
    fs: float
    fit: Fit
    fit_with: Callable[[dict[str, Any]], Fit]
    settings: dict[str, Any]
    tests: Tests
    notes: list[str]
    opening: list[str]
    duration: float
    is_modelled: bool
    experiment: Experiment

    @property
    def span(self) -> float:
        """The seconds over which the tables run, which for trials are those of one."""
        return self.experiment.trials.longest if self.experiment.trials else self.duration

    @property
    def is_plain(self) -> bool:
        """Whether the cycles of each phase can be shuffled for a test, and every link can go both ways."""
        return not (self.experiment.trials or self.experiment.drives or self.experiment.unseen)

    def refit(self, changes: dict[str, Any]) -> Fit:
        return self.fit_with(self.settings | changes)


@dataclass(frozen=True)
class Analysed(Fitted):
    """With every table, and with the notes on those too."""

    tables: dict[str, pd.DataFrame]

    @property
    def pace(self) -> Pace:
        return pace_of(self.tables["frequency"]["mean_hz"].max())


def sound(analysed: Fitted, table: pd.DataFrame) -> pd.DataFrame:
    """The usable rows, less those in a spoiled stretch that the user kept, unless such stretches are everywhere."""
    if analysed.experiment.trials:
        return table[usable(table)]
    times, half = table["time"].to_numpy()[:, None], analysed.settings["window"] / 2
    spoiled = np.zeros(len(table), bool)
    for signal in analysed.signals.values():
        own = signal.stretches[signal.stretches["reason"].isin({"unclear", "clipped"} & set(signal.kept))]
        overlap = np.minimum(own["end"].to_numpy(), times + half) - np.maximum(own["start"].to_numpy(), times - half)
        spoiled |= overlap.clip(0).sum(axis=1) > 0.2 * half
    return table[usable(table) & (~spoiled if spoiled.mean() < 0.5 else True)]
