"""Every table of an analysis: those of the fit, its locking, its surrogates and what was left out."""

import warnings
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import Any

import pandas as pd

from ..common.messages import Message, Option
from ..common.parallel import side_by_side
from ..common.units import time_text
from ..inference import InferenceWarning, InputError, surrogate_test
from ..inference.conclude.estimates import Estimates
from ..inference.model.ratios import Resonance, parse_ratio
from ..inference.show.reading import established, usable
from . import locking
from .analysed import Analysed, Fitted

MAX_CURVES = 12
OF_THE_FIT = ("coefficients", "noise", "frequency", "coupling", "links", "direction", "windows", "paths")
TABLES = (*OF_THE_FIT, *locking.TABLES, "gains", "response", "surrogates", "left_out")


def with_tables(fitted: Fitted) -> Analysed:
    fit, fs, tests = fitted.fit, fitted.fs, fitted.tests
    with warnings.catch_warnings(action="ignore", category=InferenceWarning):  # The tables hold the flags.
        tables = {
            name: getattr(fit, name)(*((tests.alpha, tests.fdr) if name in ("coupling", "links") else ()))
            for name in OF_THE_FIT
        }
        more, notes = _tests(fitted)
        notes += _unheld_locks(fitted.estimates, more["sync"]) if "sync" in more else []
        tables["gains"] = fit.gains(tests.alpha)
        if curves := _responses(fitted, tables["coupling"], notes):
            tables["response"] = pd.concat(curves, ignore_index=True)
    if fitted.signals:
        stretches = [signal.left_out.assign(oscillator=name) for name, signal in fitted.signals.items()]
        more["left_out"] = pd.concat([table for table in stretches if len(table)] or stretches, ignore_index=True)
    if (unused := fitted.span - tables["windows"]["end"].iloc[-1]) > 0.01 * fitted.span + 1 / fs:
        notes.append(f"The last {time_text(unused)} are too short for a window, and have no row in the tables.")
    return Analysed(**vars(fitted) | {"notes": [*fitted.notes, *notes], "tables": tables | more})


def _tests(fitted: Fitted) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """The tables of locking and of the surrogates, and notes on any that could not be made."""
    if len(fitted.fit.oscillators) > locking.MAX_CHANNELS:
        limit = f"Locking is tested among up to {locking.MAX_CHANNELS} channels; pick some with "
        return {}, [Message(limit, Option("channels"), ".")]
    makers = locking.locking_makers(fitted)
    if fitted.tests.surrogates and fitted.is_plain:
        options = asdict(fitted.tests) | {name: getattr(fitted.options, name) for name in ("window", "step", "solver")}
        makers["surrogates"] = partial(
            surrogate_test, fitted.phases, fitted.fs, basis=locking.tested_basis(fitted.fit), **options
        )
    made = side_by_side([partial(_or_reason, make) for make in makers.values()], "Testing locking and surrogates")
    results = dict(zip(makers, made, strict=True))
    notes = [f"There is no {name}.csv: {result}." for name, result in results.items() if isinstance(result, str)]
    return {name: result for name, result in results.items() if not isinstance(result, str)}, notes


def _unheld_locks(estimates: Estimates, sync: pd.DataFrame) -> list[str]:
    """A fit takes a locked rate for a steady natural one, if the terms of that ratio are not in its basis."""
    waves, place, notes = {tuple(wave) for wave in estimates.rows.basis.waves.tolist()}, estimates.names.index, []
    pairs: list[Any] = list(sync[sync["supported"]].groupby(["a", "b"], sort=False))
    for (a, b), rows in pairs:
        ratios = [
            ratio
            for ratio in rows["ratio"].unique()
            if Resonance(place(a), place(b), *parse_ratio(ratio)).wave(len(estimates.names)) not in waves
        ]
        if ratios:
            notes.append(
                f"While {a} and {b} are locked at {' or '.join(ratios)}, their natural frequencies are not known, and "
                "the fit shows the locked rates in their place. Quote the mean rates for those windows."
            )
    return notes


def _or_reason(make: Callable[[], pd.DataFrame]) -> pd.DataFrame | str:
    try:
        return make()
    except InputError as error:
        return str(error).splitlines()[0].rstrip(":")


def _responses(fitted: Fitted, coupling: pd.DataFrame, notes: list[str]) -> list[pd.DataFrame]:
    """The curve for each drive of pulses, and for each link whose function factors in a window of typical strength."""
    links: list[Any] = list(
        coupling[coupling["source"].isin(fitted.fit.oscillators)].groupby(["source", "target"], sort=False)
    )
    curves = []
    for (source, target), rows in links:
        drive, hits = fitted.experiment.drives.get(source), rows[established(rows) & usable(rows)]
        is_pulsed = bool(drive and drive.is_pulsed)
        if len(curves) >= MAX_CURVES or not (is_pulsed or 2 * len(hits) >= len(rows)):
            continue
        try:
            time = None if is_pulsed else hits.sort_values("strength")["time"].iloc[len(hits) // 2]
            curve = fitted.fit.response(source, target, time)
        except InputError as error:
            notes += [f"There is no phase response curve of {target} to {source}: {error}."] * is_pulsed
            continue
        if curve["response"].notna().any():
            curves.append(curve.assign(source=source, target=target)[["source", "target", *curve.columns]])
    return curves
