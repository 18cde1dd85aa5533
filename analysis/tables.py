"""Every table of an analysis: those of the fit, its locking, its surrogates and what was left out."""

import warnings
from dataclasses import asdict

import pandas as pd

from ..inference import InferenceWarning, InputError, surrogate_test
from ..inference.units import time_text
from . import locking
from .analysed import Analysed, Fitted

OF_THE_FIT = ("coefficients", "noise", "frequency", "coupling", "direction", "windows", "paths")
TABLES = (*OF_THE_FIT, *locking.TABLES, "surrogates", "left_out")


def with_tables(fitted: Fitted) -> Analysed:
    fit, phases, fs, settings, tests = fitted.fit, fitted.phases, fitted.fs, fitted.settings, fitted.tests
    with warnings.catch_warnings(action="ignore", category=InferenceWarning):  # The tables hold the flags.
        tables = {
            name: fit.coupling(tests.alpha, tests.fdr) if name == "coupling" else getattr(fit, name)()
            for name in OF_THE_FIT
        }
        more, notes = locking.locking_tables(fitted)
        if tests.surrogates and len(fit.oscillators) <= locking.MAX_CHANNELS:
            plain = {name: settings[name] for name in ("window", "step", "solver")}
            try:
                tables["surrogates"] = surrogate_test(
                    phases, fs, **asdict(tests), **plain, basis=fit.basis, propagation="none"
                )
            except InputError as error:
                notes.append(f"There is no surrogates.csv: {str(error).splitlines()[0].rstrip(':')}.")
    if fitted.signals:
        stretches = [signal.left_out.assign(oscillator=name) for name, signal in fitted.signals.items()]
        more["left_out"] = pd.concat(stretches, ignore_index=True)
    if (unused := fitted.duration - tables["windows"]["end"].iloc[-1]) > 0.01 * fitted.duration:
        notes.append(f"The last {time_text(unused)} are too short for a window, and have no row in the tables.")
    return Analysed(**vars(fitted) | {"notes": [*fitted.notes, *notes], "tables": tables | more})
