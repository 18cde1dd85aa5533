"""Locking in a user's recording: the inferred verdict beside the indices."""

import itertools
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd

from ..inference import Fit, InputError, evolution_map, phase_slips, sync_indices, synchrogram
from ..inference.model.ratios import nearest_ratio
from .analysed import Fitted

TABLES = ("sync", "indices", "slips", "synchrogram", "evolution_map")
SAMPLES = 300
MAX_RATIOS = 3
MAX_CHANNELS = 6


def nearest_ratios(fit: Fit) -> dict[tuple[str, str], list[str]]:
    """For each pair, the ratios over one or two slow cycles that most windows are nearest to."""
    rates, ratios = pd.DataFrame(abs(fit._estimates.rows.velocities), columns=pd.Index(fit.oscillators)), {}
    for a, b in itertools.combinations(fit.oscillators, 2):
        if {a, b} <= set(fit.drivers):
            continue
        counts: Counter[str] = Counter()
        for first, second in rates[[a, b]].dropna().to_numpy():
            if ratio := nearest_ratio(first, second):
                counts["{}:{}".format(*ratio)] += 1
        ratios[a, b] = [ratio for ratio, _ in counts.most_common(MAX_RATIOS)]
    return ratios


def sync_table(fit: Fit, refit: Callable[[dict[str, Any]], Fit], ratios: Any, samples: int) -> pd.DataFrame:
    """``refit`` fits the same data with some settings changed."""
    try:
        return fit.sync(ratios, samples)
    except InputError:  # The user did not ask for these ratios' terms, so they stay out of the other tables.
        chosen = {"basis": tested_basis(fit)} if len(fit.oscillators) > 2 else {}  # A network's search is not repeated.
        return refit({"ratios": ratios} | chosen).sync(samples=samples)


def tested_basis(fit: Fit) -> dict[str, list[str]]:
    """Without the terms that only follow the form of a link."""
    return Fit(replace(fit._estimates, rows=fit._estimates.tested or fit._estimates.rows)).basis


def locking_makers(fitted: Fitted) -> dict[str, Callable[[], pd.DataFrame]]:
    """How to make each table that this recording allows."""
    phases, fs, fit, options, tests = fitted.phases, fitted.fs, fitted.fit, fitted.options, fitted.tests
    if len(fit.oscillators) > MAX_CHANNELS:
        return {}
    ratios = options.ratios or nearest_ratios(fit)
    windows = {"window": options.window, "step": options.step, "surrogates": tests.surrogates, "alpha": tests.alpha}

    makers = {
        "sync": lambda: sync_table(fit, fitted.refit, ratios, SAMPLES),
        "indices": lambda: sync_indices(phases, fs, ratios=ratios, **windows),
        "slips": lambda: phase_slips(phases, fs, ratios=ratios),
        "synchrogram": lambda: synchrogram(phases, fs, ratios=ratios),
        "evolution_map": lambda: evolution_map(phases, fs, **windows),
    }
    names = ["sync"] if fitted.experiment.trials else TABLES if fitted.is_plain else TABLES[:-1]
    return {name: makers[name] for name in names}
