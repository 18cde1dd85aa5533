"""The analysis of a user's recording, as its report needs it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ..inference import Fit
from ..inference.arrays import Floats
from .selection import MODEL


@dataclass(frozen=True)
class Signal:
    """``cycles`` counts the whole signal's. ``left_out`` and ``picture`` are from its `Rhythm`."""

    values: Floats
    fs: float
    unit: str
    band: tuple[float, float]
    proposed: bool
    method: str
    cycles: float
    left_out: pd.DataFrame
    picture: tuple[pd.DataFrame, pd.Series]


@dataclass(frozen=True)
class Tests:
    alpha: float
    fdr: float
    surrogates: int


@dataclass(frozen=True)
class Fitted:
    """``signals`` is empty if the recording held phases. ``notes`` are things the user should know.

    ``settings`` are the arguments of `infer` that gave the fit, and ``fit_with`` fits the same data with others.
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

    def refit(self, changes: dict[str, Any]) -> Fit:
        return self.fit_with(self.settings | changes)

    @property
    def is_modelled(self) -> bool:
        """Whether the fit is of the signals themselves. The phases then serve only the indices and the surrogates."""
        return any(signal.method == MODEL for signal in self.signals.values())


@dataclass(frozen=True)
class Analysed(Fitted):
    """With every table, and with the notes on those too."""

    tables: dict[str, pd.DataFrame]


def usable(table: pd.DataFrame) -> pd.Series:
    """The rows whose window supports a natural frequency, a strength and a direction."""
    return ~table["flags"].str.contains("missing|failed|unidentifiable|short")


def established(coupling: pd.DataFrame) -> pd.Series:
    """The rows that are significant, and that neither mixing of the signals nor a hidden driver may explain."""
    return coupling["significant"] & ~coupling["flags"].str.contains("crosstalk|common_input")


def modelled(coupling: pd.DataFrame) -> pd.DataFrame:
    """Without the pairs that a large network's basis leaves out, whose strength is 0 throughout."""
    return coupling[coupling["strength"].groupby([coupling["source"], coupling["target"]]).transform("max") != 0]


def lasting_links(analysed: Analysed) -> dict[Any, float]:
    """The (source, target) of links that are significant in at least a fifth of the windows, with that share."""
    table = analysed.tables["coupling"]
    shares = established(table).groupby([table["source"], table["target"]], sort=False).mean()
    return shares[shares >= 0.2].to_dict()
