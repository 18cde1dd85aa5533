"""Rewrite the tables of docs/studies.md from finished runs: python docs/tools/studies.py [FOLDER]

FOLDER, which is results/ unless you name another, holds each run under the name of its profile. A table whose run is
missing or unfinished is left as it is, and is named. tables.yaml says which scores make each table, or which file in
FOLDER holds it as a command printed it.
"""

import re
import sys
from collections.abc import Callable
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

from phasebench.common.page import number
from phasebench.evaluation import load_run
from phasebench.evaluation.configuration.scenario import load_scenario
from phasebench.evaluation.report.fairness import CASE, comparable
from phasebench.evaluation.scoring.catalogue import METRICS
from phasebench.evaluation.scoring.summary import summarise
from phasebench.simulators.scenarios import scenario_names

HERE = Path(__file__).resolve().parent
PAGE, TABLES = HERE.parent / "studies.md", HERE / "tables.yaml"
TABLE = re.compile(r"(<!-- table: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)
REDUCERS: dict[str, Callable[[pd.Series], Any]] = {
    "mean": lambda values: values.mean(),
    "least": lambda values: values.min(),
    "most": lambda values: values.max(),
    "range": lambda values: (values.min(), values.max()),
    "size": lambda values: values.abs().mean(),
    "largest": lambda values: values.abs().max(),
    "geometric": lambda values: np.exp(np.log(values).groupby(level="scenario").mean().mean()),
}


def renewed(page: str, tables: dict[str, Any], folder: Path) -> tuple[str, list[str]]:
    """The page with new tables, and the names of those whose run is missing."""
    missing = []

    def replaced(marker: re.Match[str]) -> str:
        spec = tables[marker[2]]
        source = folder / (spec.get("printed") or spec["profile"])
        if not (source if "printed" in spec else source / "manifest.json").exists():
            missing.append(marker[2])
            return marker[0]
        table = _printed(source) if "printed" in spec else _table(spec, _summary(source, spec.get("fair", False)))
        return f"{marker[1]}\n{table}\n\n{marker[3]}"

    return TABLE.sub(replaced, page), missing


def _printed(file: Path) -> str:
    lines = [line for line in file.read_text(encoding="utf-8").splitlines() if line.startswith("|")]
    if len(lines) < 3:
        raise ValueError(f"{file} holds no table: run its command again")
    return "\n".join(re.sub(r" ?\| ?", "|", line) for line in lines)


@cache
def _summary(folder: Path, is_fair: bool) -> pd.DataFrame:
    """A fair one has the scores on which the report compares methods."""
    run = load_run(folder)
    built_in = [load_scenario(name) for name in run.manifest["scenarios"] if name in scenario_names()]
    return summarise(comparable(run.scores, built_in)) if is_fair else run.summary


def _table(spec: dict[str, Any], summary: pd.DataFrame) -> str:
    lines = [[spec["corner"], *spec["columns"]], ["---"] * (1 + len(spec["columns"]))]
    for label, row in spec["rows"].items():
        cells = [_cell(summary, spec.get("all", {}), row, column) for column in spec["columns"].values()]
        if not any(cells):
            raise ValueError(f"the run of {spec['profile']} has no score for the row {label!r}")
        lines.append([label, *cells])
    return "\n".join(f"|{'|'.join(map(str, line))}|" for line in lines)


def _cell(summary: pd.DataFrame, *choices: dict[str, Any]) -> str:
    """Each of the ``choices`` narrows the scores further. Of the other keys, the last to give one counts."""
    rows, settings = summary.dropna(subset="value"), {key: value for choice in choices for key, value in choice.items()}
    for key in (*CASE, "metric"):
        for choice in choices:
            rows = _matching(rows, key, choice.get(key, "*"))
    values = _best(_matching(rows, "method", settings["method"]))
    if "over" in settings:
        rivals = _matching(rows[rows["method"] != "auto"], "method", settings["over"])
        values = (values / _best(rivals)).dropna()
    if values.empty:
        return ""
    ends = np.ravel(REDUCERS[settings.get("reduce", "mean")](values))
    return " to ".join(dict.fromkeys(_spelled(end, settings.get("as", "%")) for end in ends))


def _best(rows: pd.DataFrame) -> pd.Series:
    """In each case, the score that is nearest the ideal."""
    distances = np.abs(rows["value"].to_numpy() - [METRICS[name].ideal for name in rows["metric"]])
    return rows.iloc[np.argsort(distances)].groupby(CASE)["value"].first()


def _matching(rows: pd.DataFrame, column: str, patterns: str | list[str]) -> pd.DataFrame:
    listed = [patterns] if isinstance(patterns, str) else patterns
    return rows[
        rows[column].isin(
            [name for name in rows[column].unique() if any(fnmatchcase(name, pattern) for pattern in listed)]
        )
    ]


def _spelled(value: float, form: str) -> str:
    if form == "%":
        return f"{value:.1%}" if 0.0005 <= value < 0.1 or 0.99 < value < 0.9995 else f"{value:.0%}"
    return number(value, 2) if form == "error" else f"{value:{form}}"


if __name__ == "__main__":
    runs = Path(sys.argv[1] if sys.argv[1:] else "results")
    try:
        text, kept = renewed(PAGE.read_text(encoding="utf-8"), yaml.safe_load(TABLES.read_text(encoding="utf-8")), runs)
    except ValueError as error:
        sys.exit(f"Error: {error}")
    PAGE.write_text(text, encoding="utf-8")
    if kept:
        sys.exit(f"{runs} holds no finished run for these tables, which are left as they were: {', '.join(kept)}")
