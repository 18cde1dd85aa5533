"""What a group needs of one recording."""

import json
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...common.messages import Option, for_command
from ...common.storage import open_arrays, write_arrays
from ...inference import InferenceWarning, InputError
from ...inference.conclude.estimates import Estimates
from ...inference.conclude.function import design_matrix, phase_grid
from ...inference.model.turns import unwrapped
from ...inference.show.reading import by_link, established, modelled
from ..analysed import Fitted, sound
from ..locking import MAX_CHANNELS, SAMPLES, nearest_ratios, sync_table

POINTS = 16
"""Along each axis of a coupling function."""
COMMON_NAME = "rhythm"
"""Of the one oscillator in each recording, where each subject is a channel."""


@dataclass(frozen=True)
class Summary:
    """``values`` are its measures by the name of their column, and ``p_values`` the test of each link in ``links``.

    ``functions`` has their coupling functions, shape (links, phase of the target, phase of the source). ``latest`` are
    the phases at ``fs`` Hz as they were known at each time, and ``smooth`` the same from the whole record.
    """

    names: list[str]
    drivers: list[str]
    values: dict[str, float]
    links: list[list[str]]
    p_values: list[float]
    notes: list[str]
    fs: float
    functions: Floats
    latest: Floats
    smooth: Floats

    def save(self, path: Path) -> None:
        arrays = {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray)}
        rest = {name: value for name, value in vars(self).items() if name not in arrays}
        write_arrays(path, [*arrays.items(), ("rest", np.array(json.dumps(rest)))], compress=True)


def read_summary(path: Path) -> Summary:
    with open_arrays(path) as archive:
        arrays = {name: archive[name] for name in ("functions", "latest", "smooth")}
        return Summary(**json.loads(archive["rest"].item()), **arrays)


def link_label(source: str, target: str) -> str:
    return f"{source}->{target}"


def summary_of(fitted: Fitted, subject: str) -> Summary:
    """Each measure is a mean over the windows that can be used."""
    fit, trace = fitted.fit, fitted.estimates.trace
    if trace is None or len(fit.oscillators) > MAX_CHANNELS:
        raise InputError(
            f"a group takes up to {MAX_CHANNELS} oscillators in a recording; pick some with ", Option("channels")
        )
    is_channel = [name for name in fit.oscillators if name not in fit.drivers] == [subject]
    label = {name: COMMON_NAME if is_channel and name == subject else name for name in fit.oscillators}
    values = {
        f"mean_hz:{label[str(name)]}": rows.mean()
        for name, rows in fit.frequency().groupby("oscillator", sort=False)["mean_hz"]
    }
    coupling = modelled(fit.coupling(fitted.tests.alpha, fitted.tests.fdr))
    tests = by_link(fit.links(fitted.tests.alpha, fitted.tests.fdr))
    links, p_values, functions = [], [], []
    for source, target, whole in _by_pair(coupling[coupling["source"].isin(fit.oscillators)], "source", "target"):
        rows, name = sound(fitted, whole), link_label(label[source], label[target])
        values |= {f"strength:{name}": rows["strength"].mean(), f"significant:{name}": established(rows).mean()}
        links.append([label[source], label[target]])
        test = tests[source, target]
        p_values.append(1.0 if test["significant"] and not test["established"] else float(test["p_value"]))
        functions.append(_function(fitted.estimates, source, target, np.isin(fit.times, rows["time"])))
    for a, b, rows in _by_pair(fit.direction(), "a", "b"):
        a, b, sign = (a, b, 1) if a < b else (b, a, -1)  # The order of the channels may differ between files.
        values[f"direction:{link_label(a, b)}"] = sign * sound(fitted, rows)["index"].mean()
    for a, b, rows in _by_pair(_locking(fitted), "a", "b"):
        values[f"locked:{','.join(sorted((label[a], label[b])))}"] = rows.groupby("time")["supported"].any().mean()
    for source, target, rows in _by_pair(fit.gains(), "source", "target"):
        values[f"gain:{link_label(label[source], label[target])}"] = rows["gain"].mean()
    places = np.arange(len(trace.latest)) * fitted.fs / trace.fs
    smooth = [np.interp(places, np.arange(len(phase)), phase) for phase in unwrapped(fitted.phases.to_numpy()).T]
    return Summary(
        list(label.values()),
        list(fit.drivers),
        {name: float(value) for name, value in values.items()},
        links,
        p_values,
        list(map(for_command, (*fitted.opening, *fitted.notes))),
        trace.fs,
        np.reshape(functions, (-1, POINTS, POINTS)),
        trace.latest,
        np.column_stack(smooth),
    )


def _by_pair(table: pd.DataFrame, first: str, second: str) -> list[tuple[str, str, Any]]:
    groups: list[Any] = list(table.groupby([first, second], sort=False))
    return [(a, b, rows) for (a, b), rows in groups]


def _locking(fitted: Fitted) -> pd.DataFrame:
    ratios = fitted.options.ratios or nearest_ratios(fitted.fit)
    with warnings.catch_warnings(action="ignore", category=InferenceWarning):
        try:
            return sync_table(fitted.fit, fitted.refit, ratios, SAMPLES // 3)
        except InputError:
            return pd.DataFrame(columns=pd.Index(["a", "b"]))


def _function(estimates: Estimates, source: str, target: str, rows: np.ndarray) -> Floats:
    if not rows.any():
        return np.full(POINTS**2, np.nan)
    basis, first, place = estimates.rows.basis, estimates.names.index(source), estimates.names.index(target)
    members = basis.links[(first,), place]
    design = design_matrix([basis.terms[i] for i in members], [place, first], phase_grid(2, POINTS))
    return design @ estimates.rows.mean[rows][:, members].mean(axis=0)
