"""The analysis of a user's recording, as its report needs it."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from ..inference import Fit
from ..simulators.spec import Floats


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
class Analysed:
    """``signals`` is empty if the file held phases. ``notes`` are things the user should know."""

    name: str
    signals: dict[str, Signal]
    phases: pd.DataFrame
    fs: float
    fit: Fit
    tables: dict[str, pd.DataFrame]
    tests: Tests
    notes: list[str]


def usable(table: pd.DataFrame) -> pd.Series:
    """The rows whose window supports a natural frequency, a strength and a direction."""
    return ~table["flags"].str.contains("missing|failed|unidentifiable|short")


def lasting_links(analysed: Analysed) -> dict[Any, float]:
    """The (source, target) of links that are significant in at least a fifth of the windows, with that share."""
    shares = analysed.tables["coupling"].groupby(["source", "target"], sort=False)["significant"].mean()
    return shares[shares >= 0.2].to_dict()
