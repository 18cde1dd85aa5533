"""The windows and the tables of the rivals that fit each window on its own."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...common.arrays import Floats, Integers
from ...common.checks import whole
from ...inference.conclude.link_test import discoveries
from ...inference.model.basis import Basis
from ...inference.rhythm.gaps import runs
from ..quantities.debiasing import direction_index

SLIDING = {"overlap": 1}
"""The option of each such rival: how many windows start within the length of one."""


def windows(phases: Floats, fs: float, settings: dict[str, Any]) -> tuple[Floats, Integers]:
    """The centre in seconds, and the first and the stop, of each window's longest unbroken part, if that is half."""
    length = round(settings["window"] * fs)
    starts = np.arange(0, len(phases) - length + 1, max(length // whole("overlap", settings["overlap"]), 1))
    unbroken = np.array([(0, 0), *runs(np.isfinite(phases @ np.ones(phases.shape[1])))])
    parts = unbroken.clip(starts[:, None, None], starts[:, None, None] + length)
    spans = parts[np.arange(len(starts)), np.ptp(parts, axis=2).argmax(axis=1)]
    spans = spans[2 * np.ptp(spans, axis=1) >= length]
    return spans.sum(axis=1) / 2 / fs, spans


def tables(
    times: Floats,
    rates: tuple[ArrayLike, ArrayLike],
    links: Sequence[tuple[int, int]],
    columns: Mapping[str, ArrayLike],
    settings: dict[str, Any],
) -> dict[str, pd.DataFrame]:
    """From the natural ``rates`` in rad/s with their variances, and the ``columns`` of each (source, target).

    Each has a row for each window. P-values become verdicts by the rule of `Fit.coupling`.
    """
    omega, variance = np.broadcast_arrays(*rates)
    size, hertz = omega.shape[1], {"natural_hz": omega / (2 * np.pi), "natural_sd": np.sqrt(variance) / (2 * np.pi)}
    if "p_value" in columns:
        verdicts = discoveries(np.asarray(columns["p_value"]), size, 0.05, settings.get("fdr", 0.01))[1]
        columns = {**columns, "significant": verdicts}
    by_name = {
        "frequency": _table(times, {"oscillator": _names(range(size))}, hertz),
        "coupling": _table(times, dict(zip(("source", "target"), _names(links).T, strict=True)), columns),
    }
    if size == 2:
        index = direction_index(*np.transpose(columns["strength"])[[links.index((0, 1)), links.index((1, 0))]])
        by_name["direction"] = _table(times, {"a": ["1"], "b": ["2"]}, {"index": index})
    return by_name


def pairs_of(basis: Basis) -> list[tuple[int, int]]:
    return [(source, target) for (source,), target in basis.links]


def coefficients(times: Floats, basis: Basis, means: Floats) -> pd.DataFrame:
    return _table(times, {"oscillator": _names(basis.equation), "term": basis.labels}, {"mean": means})


def _names(oscillators: ArrayLike) -> np.ndarray:
    return (np.asarray(oscillators) + 1).astype(str)


def _table(times: Floats, keys: Mapping[str, Any], values: Mapping[str, ArrayLike]) -> pd.DataFrame:
    labels = {name: np.tile(np.array(column, object), len(times)) for name, column in keys.items()}
    columns = labels | {name: np.ravel(column) for name, column in values.items()}
    return pd.DataFrame({"time": np.repeat(times, len(next(iter(keys.values()))))} | columns)
