"""Analyse one of the user's recordings, through the command that they would type."""

import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd

from ...configuration.recording import RecordingEntry
from ...storage import read_json, write_csv, write_json

COLUMNS = ["recording", "time", "quantity", "a", "b", "ratio", "value", "low", "high", "p_value", "flags"]
QUANTITIES = {
    "natural_hz": ("frequency", {"oscillator": "a"}),
    "mean_hz": ("frequency", {"oscillator": "a"}),
    "strength": ("coupling", {"source": "a", "target": "b"}),
    "index": ("direction", {}),
    "p_sync": ("sync", {}),
}


def run(entry: RecordingEntry, output: Path) -> None:
    """A file that cannot be analysed is recorded as such, so that it does not hold up the others."""
    command = [sys.executable, "-P", "-m", "phasebench.cli.main", "analyze", f"--out={output.parent / 'analysis'}"]
    result = subprocess.run([*command, *entry.arguments()], capture_output=True, encoding="utf-8", errors="replace")
    if result.returncode not in (0, 2):
        sys.exit(result.stderr)
    error = (
        result.stderr.strip().rpartition("Error: ")[2].replace(str(Path(entry.file).parent), "…")
        if result.returncode
        else ""
    )
    write_json(
        output,
        {"error": error, "findings": [line for line in result.stdout.splitlines() if not line.startswith("Report: ")]},
    )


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
