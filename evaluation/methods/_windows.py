"""What the rivals share that fit each window on its own by least squares."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...common.checks import whole
from ...common.sharing import shared
from ...inference import InputError
from ...inference.conclude.link_test import discoveries
from ...inference.model.basis import Basis
from ...inference.observe.phases import kernels
from ...inference.rhythm.gaps import runs
from ..quantities.debiasing import direction_index

SLIDING = {"overlap": 1}
"""The option of each such rival: how many windows start within the length of one."""


def windows(phases: Floats, fs: float, settings: dict[str, Any]) -> Iterator[tuple[float, Floats]]:
    """The centre in seconds and the unwrapped phases of each window: its longest unbroken part, if that is half."""
    length = round(settings["window"] * fs)
    unbroken = shared(lambda: runs(np.isfinite(phases.reshape(len(phases), -1).sum(axis=1))), phases, runs)
    for start in range(0, len(phases) - length + 1, max(length // whole("overlap", settings["overlap"]), 1)):
        parts = ((max(first, start), min(last, start + length)) for first, last in unbroken)
        first, last = max(parts, key=lambda part: part[1] - part[0], default=(0, 0))
        if 2 * (last - first) >= length:
            yield (first + last) / 2 / fs, phases[first:last]


@dataclass(frozen=True)
class Regression:
    """The sums of a regression of ``count`` values y on the rows of X: G = X Xᵀ, B = X y and V = y·y."""

    G: Floats
    B: Floats
    V: float
    count: int

    def solved(self) -> tuple[Floats, Floats, float]:
        """The coefficients, their covariance and the residual variance. Locked phases get a tiny ridge."""
        if self.count <= len(self.B):
            raise InputError(f"a window gives {self.count} values for {len(self.B)} terms; take a longer one")
        inverse = np.linalg.inv(self.G + 1e-10 * self.count * np.eye(len(self.B)))
        fit = inverse @ self.B
        variance = max(self.V - fit @ self.B, 1e-12 * self.V, 1e-300) / (self.count - len(fit))
        return fit, variance * inverse, float(variance)


def regression(design: Floats, values: Floats) -> Regression:
    return Regression(design @ design.T, design @ values, float(values @ values), len(values))


def equations(part: Floats, fs: float, basis: Basis) -> list[Regression]:
    """Each phase's rate on the terms of its equation. They are taken at the start of each step, and need no D term."""
    return shared(lambda: list(_equations(part, fs, basis)), part, equations, fs, basis)


def _equations(part: Floats, fs: float, basis: Basis) -> Iterator[Regression]:
    circle, rates = kernels.on_circle(part[:-1].T.copy()), np.diff(part, axis=0) * fs
    for terms, targets in groupby(range(basis.size), basis.equations.__getitem__):
        equation = Basis((terms,), (0,))
        design, columns = kernels.design(*circle, equation.waves, 0, len(rates)), equation.column
        G = (design @ design.T)[columns[:, None], columns]
        for values in (rates[:, target].copy() for target in targets):
            yield Regression(G, (design @ values)[columns], float(values @ values), len(values))


def tables(
    rates: Sequence[dict[str, Any]], links: Sequence[dict[str, Any]], size: int, settings: dict[str, Any]
) -> dict[str, pd.DataFrame]:
    """From rows that count oscillators from 0. P-values become verdicts by the rule of `Fit.coupling`."""
    if not links:
        return {}
    frequency, coupling = pd.DataFrame(rates), pd.DataFrame(links)
    for table, column in ((frequency, "oscillator"), (coupling, "source"), (coupling, "target")):
        table[column] = (table[column] + 1).astype(str)
    if "p_value" in coupling:
        p_values = coupling["p_value"].to_numpy().reshape(coupling["time"].nunique(), -1)
        coupling["significant"] = discoveries(p_values, size, 0.05, settings.get("fdr", 0.01))[1].ravel()
    by_name = {"frequency": frequency, "coupling": coupling}
    if size == 2:
        forward, backward = (coupling[coupling["source"] == source] for source in "12")
        index = direction_index(forward["strength"].to_numpy(), backward["strength"].to_numpy())
        by_name["direction"] = pd.DataFrame({"time": forward["time"], "a": "1", "b": "2", "index": index})
    return by_name


def coefficients(basis: Basis, by_time: dict[float, Floats]) -> dict[str, pd.DataFrame]:
    """Their table, from the means of all the terms in each window."""
    terms = pd.DataFrame({"oscillator": (basis.equation + 1).astype(str), "term": basis.labels})
    rows = [terms.assign(time=time, mean=means) for time, means in by_time.items()]
    return {"coefficients": pd.concat(rows)} if rows else {}


def rate_row(time: float, oscillator: int, omega: float, variance: float = np.nan) -> dict[str, Any]:
    hertz = {"natural_hz": omega / (2 * np.pi), "natural_sd": np.sqrt(variance) / (2 * np.pi)}
    return {"time": time, "oscillator": oscillator} | hertz
