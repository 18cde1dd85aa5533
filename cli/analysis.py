"""A user's file to tables and a report."""

import warnings
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ..evaluation.analysed import Analysed, Signal, Tests
from ..evaluation.provenance import versions
from ..evaluation.storage import check_folder, write_folder
from ..inference import InferenceWarning, infer
from . import locking
from .extraction import filter_notes, phases_of
from .readers import read_recording
from .selection import Request, select

TABLES = ("coefficients", "noise", "frequency", "coupling", "direction", "windows")
FILES = [*(f"{name}.csv" for name in TABLES + locking.TABLES), "report.html", "manifest.json"]


def analyze(request: Request, settings: dict[str, Any], tests: Tests, out: Path) -> None:
    check_folder(out, "analyze", FILES)
    analysed = analyse_file(request, settings, tests)

    from ..evaluation.report.recording import (
        recording_findings,
        recording_page,
    )  # Not before the input is sound.

    manifest = {
        "kind": "analyze",
        "versions": versions(),
        "file": request.file.name,
        "fs": analysed.fs,
        "oscillators": analysed.fit.oscillators,
        "bands": {name: signal.band for name, signal in analysed.signals.items()},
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
    recording = read_recording(request.file, request.fs, request.encoding)
    channels, bands = select(recording, request)
    phases, fs, phase_notes = phases_of(channels, bands)
    with warnings.catch_warnings(action="ignore", category=InferenceWarning):  # They go into the notes.
        fit = infer(phases, fs, **settings)
        tables = {
            name: fit.coupling(tests.alpha, tests.fdr) if name == "coupling" else getattr(fit, name)()
            for name in TABLES
        }
        more, locking_notes = locking.locking_tables(phases, fs, fit, settings, tests)
    tables |= more

    rates = {str(name): rows.median() for name, rows in tables["frequency"].groupby("oscillator")["mean_hz"]}
    notes = [*filter_notes(bands, rates), *fit.warnings(), *locking_notes, *phase_notes, *recording.notes]
    if (unused := len(phases) / fs - tables["windows"]["end"].iloc[-1]) > 1.5 / fs:
        notes.append(f"The last {unused:.3g} s do not fill a window, and were not used.")
    if settings["propagation"] == "paper" and settings["diffusion"] is None and len(fit.times) > 1:
        notes.append(
            "Under the paper's propagation rule a coefficient near zero stays there, so a coupling that sets in "
            "late is missed and intervals can be too narrow. Compare with --propagation none."
        )
    signals = {name: Signal(c.values, c.fs, c.unit, bands[name]) for name, c in channels.items() if bands}
    return Analysed(request.file.name, signals, phases, fs, fit, tables, tests, notes)
