"""Analyse one of the user's recordings."""

import shutil
import warnings
from pathlib import Path

import pandas as pd

from ....common.errors import UsageError, for_sharing
from ....common.storage import read_json, write_csv, write_json
from ...configuration.recording import RecordingEntry

COLUMNS = ["recording", "time", "quantity", "a", "b", "ratio", "value", "low", "high", "p_value", "flags"]
SUMMARY = "summary.npz"
QUANTITIES = {
    "natural_hz": ("frequency", {"oscillator": "a"}),
    "mean_hz": ("frequency", {"oscillator": "a"}),
    "strength": ("coupling", {"source": "a", "target": "b"}),
    "index": ("direction", {}),
    "p_sync": ("sync", {}),
}


def run(entry: RecordingEntry, output: Path) -> None:
    """A file that cannot be analysed is recorded as such, so that it does not hold up the others."""
    from ....analysis import analyze  # The report's job imports this module too, and needs none of these.
    from ....analysis.groups.summary import summary_of
    from ....inference import InferenceWarning, InputError

    try:
        with warnings.catch_warnings(action="ignore", category=InferenceWarning):  # They are among the findings.
            result = analyze(entry.file, **entry.options(), out=output.parent / "analysis")
        if entry.subject is not None:
            summary_of(result._fitted, entry.subject).save(output.parent / SUMMARY)
        outcome = {"error": "", "findings": result._printed()}
    except (InputError, UsageError, OSError) as error:
        outcome = {"error": for_sharing(error, Path(entry.file)), "findings": []}
    write_json(output, outcome)


def gather(analyses: dict[str, str]) -> dict[str, dict[str, object]]:
    """Copy each analysis to ``recordings/``, write all into ``recordings.csv``, and return the outcomes."""
    outcomes, tables = {name: read_json(Path(path)) for name, path in analyses.items()}, []
    for name, path in analyses.items():
        if not outcomes[name]["error"]:
            folder = shutil.copytree(Path(path).parent / "analysis", Path("recordings", name), dirs_exist_ok=True)
            tables += [table.assign(recording=name) for table in _tables(Path(folder))]
    if analyses:
        write_csv(Path("recordings.csv"), pd.concat(tables or [pd.DataFrame()]).reindex(columns=COLUMNS))
    return outcomes


def gather_group(entries: dict[str, RecordingEntry], analyses: dict[str, str]) -> list[str]:
    """Write ``group/`` from the recordings that name their subject, and return its findings."""
    if not (entries := {name: entry for name, entry in entries.items() if entry.subject is not None}):
        return []
    from ....analysis.groups.members import Member
    from ....analysis.groups.result import Group
    from ....analysis.groups.study import stored
    from ....analysis.groups.summary import read_summary

    members = [
        Member(k, own.file, own.subject or "", own.condition or "", own.covariates or {}) for k, own in entries.items()
    ]
    paths = [Path(analyses[name]) for name in entries]
    outcomes = [read_json(path)["error"] or read_summary(path.parent / SUMMARY) for path in paths]
    if all(isinstance(own, str) for own in outcomes):
        return []
    first = next(iter(entries.values()))
    group = Group(members, outcomes, first.alpha or 0.05, stored(first.options()))
    group.save("group")
    return group._printed()


def _tables(folder: Path) -> list[pd.DataFrame]:
    tables = []
    for column, (file, keys) in QUANTITIES.items():
        if (path := folder / f"{file}.csv").exists():
            text = dict.fromkeys(["oscillator", "source", "target", "a", "b", "flags"], str)
            table = pd.read_csv(path, dtype=text, keep_default_na=False, na_values=[""]).rename(columns=keys)
            table = table.assign(quantity="direction" if column == "index" else column, value=table[column])
            if column == "natural_hz":
                table = table.assign(
                    low=table["value"] - 1.96 * table["natural_sd"], high=table["value"] + 1.96 * table["natural_sd"]
                )
            tables.append(table)
    return tables
