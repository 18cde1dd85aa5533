"""Analyse one of the user's recordings."""

import shutil
import warnings
from pathlib import Path

import pandas as pd

from ....common.errors import UsageError, for_command
from ....common.storage import read_json, write_csv, write_json
from ...configuration.recording import RecordingEntry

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
    from ....analysis import analyze  # The report's job imports this module too, and needs none of these.
    from ....analysis.result import printed
    from ....inference import InferenceWarning, InputError

    try:
        with warnings.catch_warnings(action="ignore", category=InferenceWarning):  # They are among the findings.
            result = analyze(entry.file, **entry.options(), out=output.parent / "analysis")
        outcome = {"error": "", "findings": printed(result)}
    except (InputError, UsageError, OSError) as error:
        outcome = {"error": for_command(error).replace(str(Path(entry.file).parent), "…"), "findings": []}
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
