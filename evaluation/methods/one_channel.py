"""Two rhythms that are both taken from the first channel, as `analyze` does when it is given two bands for it.

With ``split`` off, a phase is filtered from that channel in each band, which is all that other tools allow.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...common.errors import Cause
from ...inference import Fit, InputError, extract_phase, infer
from . import arguments_for
from .bayes import tables_of

OPTIONS = {"bands": [[0.15, 0.42], [0.7, 1.6]], "split": True}
_NAMES = {"x.1": "1", "x.2": "2"}


def run(phases: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    return run_signals(np.cos(phases).sum(axis=1, keepdims=True), fs, settings, tables)


def run_signals(signals: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    try:
        fit = (_split if settings["split"] else _filtered)(signals[:, 0], fs, settings | {"window": None})
    except InputError as error:
        if error.cause not in (Cause.HARMONIC, Cause.NO_PHASE):
            raise
        # To refuse a band that holds no rhythm of its own is to claim nothing.
        links = pd.DataFrame(
            {"time": 0.0, "source": [*"12"], "target": [*"21"], "p_value": np.nan, "significant": False}
        )
        pairs = pd.DataFrame({"time": 0.0, "a": "1", "b": "2", "ratio": settings.get("ratios", []), "p_sync": 0.0})
        return {"coupling": links, "sync": pairs.assign(locked=False, supported=False)}
    return {name: table.replace(_NAMES) for name, table in tables_of(fit, settings, tables).items()}


def _split(signal: Floats, fs: float, settings: dict[str, Any]) -> Fit:
    from ...analysis import analyze  # Only scenarios with signals pay for this import.

    options = arguments_for(analyze, settings | {"surrogates": 0, "ratio": settings.get("ratios")})
    return analyze({"x": signal}, fs, band=dict(zip(_NAMES, settings["bands"], strict=True)), **options).fit


def _filtered(signal: Floats, fs: float, settings: dict[str, Any]) -> Fit:
    """`analyze` would refuse the same channel twice."""
    phases = [extract_phase(signal, fs, band, settings.get("phase") or "wavelet") for band in settings["bands"]]
    return infer(np.column_stack(phases), fs, **arguments_for(infer, settings))
