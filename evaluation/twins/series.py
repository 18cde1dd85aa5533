"""A series of twins or of shifted records, each analysed as the recording was. It is one job of the workflow."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd

from ...analysis.replay import Replay
from ...common.errors import Refusal
from ...inference import Fit, InferenceWarning
from ...inference.conclude.link_test import discoveries
from ...simulators import simulate
from ...simulators.seeds import entropy
from ..configuration.method import Method
from ..methods import TimedOut, implementation
from .curve import normal_scores
from .measures import Pair, measured
from .records import of_twin, paired, shifted
from .rivals import rival_tables
from .worlds import Ends, World, lasting, with_strengths

OURS = "this analysis"
DITHER = (1, 0.6, 1.3, 0.8, 1.1)
"""Of the sizes that a search tries about its latest guess, so that the slope of the power shows too."""
GOLDEN = (5**0.5 - 1) / 2
Outcome = dict[str, Any]
"""Of one record: its ``world``, ``number``, ``size`` and ``error``, its ``rows`` for each method and link, and
perhaps its ``measures`` and ``curves``."""


@dataclass(frozen=True)
class Bench:
    """What all the series of one study share. ``pairs`` are those whose phase difference is measured."""

    replay: Replay
    scenario: World | None
    seed: int
    pairs: Sequence[Pair] = ()
    rivals: dict[str, Method] = field(default_factory=dict)
    strangers: Sequence[Replay] = ()


@dataclass(frozen=True)
class Batch:
    """The records ``first`` to ``first + count`` of a ``world``, in which the ``links`` have that ``strength``.

    A ``probe`` tries sizes from ``size`` on, and homes in on where the test at ``level`` starts to fire. For a length,
    the size is the root of the duration. Beyond ``longest`` seconds, a stronger link stands in for a longer record.
    """

    world: Literal["fitted", "without", "probe", "length", "shifted", "strangers"]
    first: int
    count: int
    links: Sequence[Ends] = ()
    strength: float = 0.0
    keeps_form: bool = True
    size: float = 0.0
    level: float | None = None
    shortest: float = 0.0
    longest: float = np.inf


def outcomes(bench: Bench, batch: Batch) -> Iterator[Outcome]:
    guess = batch.size
    for k, number in enumerate(range(batch.first, batch.first + batch.count)):
        size = max(guess * (DITHER[k % len(DITHER)] if batch.level else 1), batch.shortest**0.5)
        outcome: Outcome = {"world": batch.world, "number": number, "size": size, "error": "", "rows": []}
        try:
            with warnings.catch_warnings(action="ignore", category=InferenceWarning):
                outcome |= _analysed(bench, batch, number, *_record(bench, batch, number, size))
        except Refusal as error:
            outcome["error"] = str(error).partition("\n")[0]
        yield outcome
        if batch.level:
            p_values = [row["p_value"] for row in outcome["rows"] if (row["source"], row["target"]) in batch.links]
            bar, z = normal_scores(batch.level), normal_scores(p_values or [np.nan]).mean()
            wanted = size * np.clip((bar + 1.5) / max(z + 1, 1e-9), 0.4, 2.5)  # Where z is a little above the bar.
            guess = float(guess * (wanted / guess) ** (1 / np.sqrt(1 + k / 2)))
    for method in bench.rivals.values():
        if method.file:
            implementation(method).close()


def _record(bench: Bench, batch: Batch, number: int, size: float) -> tuple[Replay, pd.DataFrame | None]:
    """With its true couplings, where strengths are scored."""
    place, names = (0.5 + GOLDEN * (number + bench.seed)) % 1, list(bench.replay.choices)
    if batch.world == "shifted":
        return shifted(bench.replay, place), None
    if batch.world == "strangers":
        return paired(bench.replay, bench.strangers[number // len(names)], names[number % len(names)]), None
    assert bench.scenario is not None
    scenario, strength = bench.scenario, size if batch.world == "probe" else batch.strength
    duration = min(size**2, batch.longest) if batch.world == "length" else None
    strengths = dict.fromkeys(batch.links, strength * size / duration**0.5 if duration else strength)
    scenario = with_strengths(scenario, strengths, batch.keeps_form)
    scenario = lasting(scenario, duration, place) if duration else scenario
    twin = simulate(scenario, seed=entropy(bench.seed, f"{batch.world} {batch.links}", str(number)))
    is_scored = batch.world in ("fitted", "length")
    return of_twin(bench.replay, scenario, twin), twin.truth["coupling"] if is_scored else None


def _analysed(bench: Bench, batch: Batch, number: int, replay: Replay, truth: pd.DataFrame | None) -> Outcome:
    data, estimates = replay.run()
    fit, failures = Fit(estimates), {}
    rows = _rows(OURS, fit.coupling(replay.alpha, replay.fdr), fit.links(replay.alpha, replay.fdr), truth)
    for name, method in bench.rivals.items() if batch.world != "probe" else ():
        try:
            coupling, links = rival_tables(method, replay, data, estimates.window)
        except (Refusal, TimedOut) as error:
            failures[name] = str(error).partition("\n")[0]
            continue
        p_values = links["p_value"].to_numpy(dtype=float)
        passed = discoveries(p_values, len(replay.choices), replay.alpha, replay.fdr)[1]
        rows += _rows(name, coupling, links.assign(significant=passed), truth)
    if batch.world == "strangers":  # The stranger's own channels may interact.
        kept = estimates.names[number % len(estimates.names)]
        rows = [row for row in rows if kept == row["target"] or kept in row["source"].split("+")]
    elif batch.links:
        rows = [row for row in rows if (row["source"], row["target"]) in batch.links]
    numbers, curves = measured(estimates, bench.pairs) if batch.world == "fitted" else ({}, {})
    return {"rows": rows, "failures": failures, "measures": numbers, "curves": curves}


def _rows(method: str, coupling: pd.DataFrame, links: pd.DataFrame, truth: pd.DataFrame | None) -> list[dict[str, Any]]:
    """Each link's test over the whole record, and the means over its windows."""
    rows = []
    for source, target, p_value, significant in links[["source", "target", "p_value", "significant"]].to_numpy():
        row = {"method": method, "source": source, "target": target}
        row |= {"p_value": p_value, "significant": bool(significant)}
        windows = coupling[(coupling["source"] == source) & (coupling["target"] == target)].dropna(subset="strength")
        if truth is not None and len(windows):
            course = truth[(truth["source"] == source) & (truth["target"] == target)]
            true = np.interp(windows["time"], course["time"], course["strength"]) if len(course) else 0.0
            covered = ((windows["low"] <= true + 1e-12) & (true <= windows["high"])).where(windows["high"].notna())
            errors, width = windows["strength"] - true, (windows["high"] - windows["low"]).median()
            means = {"bias": errors.mean(), "rmse": (errors**2).mean() ** 0.5, "coverage": covered.astype(float).mean()}
            row |= {name: float(value) for name, value in (means | {"width": width}).items()}
        rows.append(row)
    return rows
