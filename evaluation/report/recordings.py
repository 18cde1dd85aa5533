"""The analyses of a profile's recordings, gathered into the results of its run."""

import shutil
from pathlib import Path
from typing import Any

import pandas as pd

from ...analysis.groups.members import Member
from ...analysis.groups.result import Group
from ...analysis.groups.study import stored
from ...common.messages import for_command
from ...common.storage import write_csv
from ..configuration.recording import RecordingEntry

COLUMNS = ["recording", "time", "quantity", "a", "b", "ratio", "value", "low", "high", "p_value", "flags"]
QUANTITIES = {
    "natural_hz": ("frequency", {"oscillator": "a"}),
    "mean_hz": ("frequency", {"oscillator": "a"}),
    "strength": ("coupling", {"source": "a", "target": "b"}),
    "index": ("direction", {}),
    "p_sync": ("sync", {}),
}


def gather(entries: dict[str, RecordingEntry]) -> dict[str, Any]:
    """Write ``recordings/``, ``recordings.csv`` and ``group/``, and return what the manifest says of them."""
    outcomes, tables = {name: entry.task().stored_outcome(Path()) for name, entry in entries.items()}, []
    for name in (name for name in entries if not outcomes[name].error):
        folder = shutil.copytree(entries[name].task().folder / "analysis", Path("recordings", name), dirs_exist_ok=True)
        tables += [table.assign(recording=name) for table in _tables(Path(folder))]
    if entries:
        write_csv(Path("recordings.csv"), pd.concat(tables or [pd.DataFrame()]).reindex(columns=COLUMNS))
    members = [
        Member(name, entry.file, entry.subject, entry.condition or "", entry.covariates or {})
        for name, entry in entries.items()
        if entry.subject is not None
    ]
    findings = []
    if any(outcomes[member.name].summary for member in members):
        first = entries[members[0].name]
        group = Group(
            members, [outcomes[member.name] for member in members], first.alpha or 0.05, stored(first.options())
        )
        group.save("group")
        findings = group._printed()
    ends = {name: {"error": for_command(error), "findings": lines} for name, (error, lines, _) in outcomes.items()}
    return {"recordings": ends, "group": findings}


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
