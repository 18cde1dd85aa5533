"""A user's file to tables and a report."""

import warnings
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from ...evaluation.analysed import Analysed, Tests
from ...evaluation.provenance import versions
from ...evaluation.storage import check_folder, write_folder
from ...inference import InferenceWarning, infer, surrogate_test
from ...inference.model.families import orders
from ...inference.settings import PAPER_WINDOW, default_window
from ..readers import read_recording
from . import locking
from .extraction import extract, filter_notes
from .selection import Request, select

TABLES = ("coefficients", "noise", "frequency", "coupling", "direction", "windows", "paths")
FILES = [
    *(f"{name}.csv" for name in (*TABLES, *locking.TABLES, "surrogates", "left_out")),
    "report.html",
    "manifest.json",
]


def analyze(request: Request, settings: dict[str, Any], tests: Tests, out: Path) -> None:
    check_folder(out, "analyze", FILES)
    settings = dict(settings)
    analysed = analyse_file(request, settings, tests)

    from ...evaluation.report.recording import (
        recording_findings,
        recording_page,
    )  # Not before the input is sound.

    manifest = {
        "kind": "analyze",
        "versions": versions(),
        "file": request.file.name,
        "fs": analysed.fs,
        "oscillators": analysed.fit.oscillators,
        "signals": {
            name: {"band": s.band, "method": s.method, "cycles": s.cycles} for name, s in analysed.signals.items()
        },
        "settings": settings | asdict(tests),
        "basis": analysed.fit.basis,
        "notes": analysed.notes,
    }
    tables = {f"{name}.csv": table for name, table in analysed.tables.items()}
    page = recording_page(analysed, manifest)
    write_folder(out, "analyze", FILES, tables | {"report.html": page, "manifest.json": manifest})
    print(*recording_findings(analysed), *(f"Note: {note}" for note in analysed.notes), sep="\n")
    print(f"Report: {out / 'report.html'}")


def analyse_file(request: Request, settings: dict[str, Any], tests: Tests) -> Analysed:
    recording = read_recording(request.file, request.reading)
    found = extract(select(recording, request), request.keep, max(orders(settings["order"], 3)))
    phases, fs, bands = found.phases, found.fs, {name: signal.band for name, signal in found.signals.items()}
    if settings["window"] is None:  # Settled here, so that every table and the manifest have the same.
        settings["window"] = (
            default_window(phases.to_numpy(), fs) if settings["propagation"] == "auto" else PAPER_WINDOW
        )
    with warnings.catch_warnings(action="ignore", category=InferenceWarning):  # They go into the notes.
        fit = infer(phases, fs, **settings)
        tables = {
            name: fit.coupling(tests.alpha, tests.fdr) if name == "coupling" else getattr(fit, name)()
            for name in TABLES
        }
        more, locking_notes = locking.locking_tables(phases, fs, fit, settings, tests)
        if tests.surrogates and len(fit.oscillators) <= locking.MAX_CHANNELS:
            plain = {name: settings[name] for name in ("window", "step", "solver")}
            tables["surrogates"] = surrogate_test(
                phases, fs, **asdict(tests), **plain, basis=fit.basis, propagation="none"
            )
    tables |= more
    if found.signals:
        tables["left_out"] = pd.concat([s.left_out.assign(oscillator=name) for name, s in found.signals.items()])

    rates = {str(name): rows.median() for name, rows in tables["frequency"].groupby("oscillator")["mean_hz"]}
    notes = [*filter_notes(bands, rates), *fit.warnings(), *locking_notes, *found.notes, *recording.notes]
    if (unused := len(phases) / fs - tables["windows"]["end"].iloc[-1]) > 0.01 * settings["window"]:
        notes.append(f"The last {unused:.3g} s do not fill a window, and have no row in the tables.")
    if settings["propagation"] == "paper" and settings["diffusion"] is None and len(fit.times) > 1:
        notes.append(
            "Under the paper's propagation rule a coefficient near zero stays there, so a coupling that sets in "
            "late is missed and intervals can be too narrow. Compare with --propagation auto."
        )
    return Analysed(request.file.name, found.signals, phases, fs, fit, tables, tests, notes)
