"""The analysis of a user's recording, as its report needs it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..common.units import Pace, pace_of
from ..inference import Fit
from ..inference.conclude.estimates import Estimates
from ..inference.model.settings import Options
from ..inference.show.reading import usable
from .extraction import Extracted
from .replay import Replay


@dataclass(frozen=True)
class Tests:
    alpha: float
    fdr: float
    surrogates: int


@dataclass(frozen=True)
class Fitted(Extracted):
    """``options`` hold the window that the fit took, and ``opening`` says what was read."""

    name: str
    estimates: Estimates
    options: Options
    tests: Tests
    opening: list[str]
    replay: Replay

    @property
    def fit(self) -> Fit:
        return Fit(self.estimates, self.replay)

    @property
    def span(self) -> float:
        """The seconds over which the tables run, which for trials are those of one."""
        return self.experiment.trials.longest if self.experiment.trials else self.duration

    @property
    def is_plain(self) -> bool:
        """Whether the cycles of each phase can be shuffled for a test, and every link can go both ways."""
        return not (self.experiment.trials or self.experiment.drives or self.experiment.unseen)

    def refit(self, changes: dict[str, Any]) -> Fit:
        return Fit(self.estimated(replace(self.options, **changes)))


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
    times, half = table["time"].to_numpy()[:, None], analysed.estimates.settings.window / 2
    spoiled = np.zeros(len(table), bool)
    for signal in analysed.signals.values():
        doubtful = signal.stretches[signal.stretches["reason"].isin({"unclear", "clipped"} & set(signal.kept))]
        overlap = np.minimum(doubtful["end"].to_numpy(), times + half) - np.maximum(
            doubtful["start"].to_numpy(), times - half
        )
        spoiled |= overlap.clip(0).sum(axis=1) > 0.2 * half
    return table[usable(table) & (~spoiled if spoiled.mean() < 0.5 else True)]
